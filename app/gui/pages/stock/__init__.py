"""The pages for stock: the items to plan, and their plans."""
