"""Search: it finds steps and witnesses, and the kernel checks them. Nothing here is trusted."""
