"""A serial adapter on a pty, with a chip behind it that answers at once, in virtual time."""
import fcntl
import os
import select
import struct
import threading
from pathlib import Path

TCGETS2 = 0x802C542A
TERMIOS2_SIZE = 44
ONE_US, ZERO_US = 600, 1800


def low_us(character: int, baud: int) -> float:
    """The start bit, and the low bits that follow it."""
    return ((character | 0x100) & -(character | 0x100)).bit_length() * 1e6 / baud


def character_of(low: float, baud: int) -> int:
    """What a receiver makes of a low, looking in the middle of each bit."""
    return sum(1 << bit for bit in range(8) if (bit + 1.5) * 1e6 / baud > low)


class SerialPack:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "tty"
        self.registers = bytearray(128)
        self.registers[1:6] = 0x50, 0x60, 0x40, 0x00, 0x86
        self.has_diode = self.has_chip = True
        self.resets = False
        self._bits: list[int] = []
        self._thread: threading.Thread | None = None
        self._stopping = threading.Event()

    def plug(self) -> None:
        # The far end is held open too, so that the pty outlasts each user.
        own, far = os.openpty()
        self.path.symlink_to(os.ttyname(far))
        self._stopping.clear()
        self._thread = threading.Thread(target=self._serve, args=(own, far))
        self._thread.start()

    def unplug(self) -> None:
        if self._thread:
            self.path.unlink()
            self._stopping.set()
            self._thread.join()
            self._thread = None

    def _serve(self, own: int, far: int) -> None:
        while not self._stopping.is_set():
            if select.select([own], [], [], 0.05)[0]:
                character = os.read(own, 1)[0]
                baud = struct.unpack("I", fcntl.ioctl(own, TCGETS2, bytes(TERMIOS2_SIZE))[-4:])[0]
                if self.has_diode:
                    low = low_us(character, baud)
                    lows = [low, *(self._hear(low) if self.has_chip else [])]
                    os.write(own, bytes(character_of(each, baud) for each in lows))
        os.close(own)
        os.close(far)

    def _hear(self, low: float) -> list[int]:
        """The lows of the chip's reply, if this one ends a read."""
        self._bits = [] if low >= 3000 else [*self._bits, int(low <= 750)]
        word = sum(bit << i for i, bit in enumerate(self._bits))
        if len(self._bits) == 16:
            self.registers[word & 0x7F] = word >> 8
            if self.resets and word == 0x80B9:  # 80h to RST
                self.registers[5] = 0x86
        if len(self._bits) != 8 or word & 0x80:
            return []
        return [ONE_US if self.registers[word] >> bit & 1 else ZERO_US for bit in range(8)]
