"""Parts of the virtual world. The `Settings` of module NAME is the table `[simulation.NAME]`."""
