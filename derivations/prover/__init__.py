"""Search: it finds steps and witnesses, and the kernel checks them. Nothing here is trusted.

From the top: `verdicts`, `measures`, the tools that they share, `oracle`, `signs`, and `search`. Of
`derivations` it may import only the kernel, so it is handed the theorems that it may cite.
"""
