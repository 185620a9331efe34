"""A bench that measures, with plain files where the kernel would put an IIO ADC's."""

from harness import wait_until


class IioFiles:
    """SR is channel 0 and SB channel 1, in microvolts."""

    def __init__(self, folder):
        self.folder = folder
        self.sr_file = folder / "in_voltage0_raw"
        self.settings = {"source.type": "iio", "source.device": folder, "source.sr_channel": 0,
                         "source.sb_channel": 1}
        (folder / "in_voltage_scale").write_text("0.001\n")
        (folder / "in_voltage_raw_available").write_text("[-2500000 1 2500000]\n")
        (folder / "in_voltage1_raw").write_text("1200000\n")
        self.set_sr(0)

    def set_sr(self, microvolts):
        (self.folder / "new").write_text(f"{microvolts}\n")
        (self.folder / "new").replace(self.sr_file)


def wait_for_inputs(bench, ok=True):
    wait_until(lambda: bench.get("/inputs")["ok"] == ok, f"inputs.ok being {ok}")
