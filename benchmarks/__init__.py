"""Speed, accuracy and scaling measurements. `./run bench --help` lists them."""
