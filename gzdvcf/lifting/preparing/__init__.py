"""What --join and --fill do to the records, in Primary terms, before they are lifted as any others."""
