"""What a document is: its date, issuer, number, total and title, from its extraction alone."""
