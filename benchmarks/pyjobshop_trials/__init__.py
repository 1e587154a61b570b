"""Random PyJobShop models, and their trial by its own solver. Its modules import PyJobShop."""
