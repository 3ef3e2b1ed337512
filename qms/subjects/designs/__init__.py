"""What a hull type must show, tests afloat, and checks before delivery."""
