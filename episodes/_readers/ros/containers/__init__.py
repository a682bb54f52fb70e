"""From files to raw messages. Every file is read front to back, so none needs its index."""
