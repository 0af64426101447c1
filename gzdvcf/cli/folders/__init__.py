"""Commands on many files: finding them, naming their outputs, and sharing them among workers."""
