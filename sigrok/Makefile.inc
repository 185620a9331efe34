# libsigrokdecode looks here, under each of the system's data folders.
sigrokdecoderdir = $(datadir)/libsigrokdecode/decoders/bq_dq
dist_sigrokdecoder_DATA = sigrok/bq_dq/__init__.py sigrok/bq_dq/pd.py sigrok/bq_dq/registers.py
EXTRA_DIST += sigrok/sigrokdecode.pyi
