"""One parser and one analyzer for every index: engines only ever see tokens and a tree."""
