"""Demand from past daily sales: its level, its weekdays and its spread. It knows no request and no date."""
