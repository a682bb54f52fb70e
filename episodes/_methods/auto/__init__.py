"""The default method: bottom-up segmentation of quantised features, with a multinomial cost."""
