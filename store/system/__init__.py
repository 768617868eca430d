"""What the store needs of the machine: locks, temporary folders, memory and retries."""
