"""Files to pages of words, rules and pictures. `registry` lists the types and their readers."""
