"""The pipelines that write and read whole archives, a block to each worker."""
