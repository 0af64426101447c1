"""One module per subject. Each function takes the bench and yields finished tables."""
