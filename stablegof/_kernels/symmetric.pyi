# Only other kernels use this module, through symmetric.pxd.
