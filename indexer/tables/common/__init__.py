"""What the stages share: a page's rules and phrases, and text placed in columns."""
