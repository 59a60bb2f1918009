"""What a virtual radiometer looks at: the sky, the ground and radiators."""
