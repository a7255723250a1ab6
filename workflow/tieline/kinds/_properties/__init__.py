"""What densities and viscosities share. It is no kind of data itself."""
