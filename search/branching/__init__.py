"""Which decision the exact search takes next."""
