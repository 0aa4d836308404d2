"""What a clone needs around the book: its set-up, and checks that a maintainer runs."""
