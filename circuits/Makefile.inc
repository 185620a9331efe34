EXTRA_DIST += circuits/benches.py circuits/draw.py circuits/sheet.py circuits/simulate.py \
	circuits/bare-chip-models.cir
