"""Where blocks are worked on: in this process, in child processes, or on a cluster."""
