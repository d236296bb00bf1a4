"""The tables that ship with gridlib, and the invented users that go with them."""
