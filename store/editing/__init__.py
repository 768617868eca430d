"""What people add to documents: corrections, notes, tags and saved searches."""
