"""Management procedures and harvest control rules. Nothing here can see the operating model."""
