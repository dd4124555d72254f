"""Plain values that every other part shares: labels, weights, graphs and changes to them."""
