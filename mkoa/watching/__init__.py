"""`mkoa.watch`: Python makes a run and records it, and `player.js` only draws the record."""
