"""For the type checker: what bq_dq uses of the module that libsigrokdecode provides."""

from typing import Dict, List, Tuple, Union

OUTPUT_ANN: int
SRD_CONF_SAMPLERATE: int


class Decoder:
    samplenum: int

    def register(self, output_type: int) -> int:
        ...

    def put(self, start: int, end: int, output: int, data: List[Union[int, List[str]]]) -> None:
        ...

    def wait(self, conditions: List[Dict[Union[int, str], Union[int, str]]]) -> Tuple[int, ...]:
        ...
