"""What a given cycle buys, holds, wastes and costs."""
