"""Physical constants. Kernels use them, so an import here would enter the key of every such kernel's cache."""

GAS_CONSTANT = 8.314462618  # J/(mol K)
