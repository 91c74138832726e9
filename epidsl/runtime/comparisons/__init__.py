"""Options side by side: their differences, their cost-effectiveness, and the value of information."""
