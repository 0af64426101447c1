"""The executor for one machine: child processes that hand results over in shared memory."""
