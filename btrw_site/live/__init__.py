"""What a reader can work: explorers, live pieces and questions."""
