"""Between the pipeline and the methods: what is done alike whatever the method."""
