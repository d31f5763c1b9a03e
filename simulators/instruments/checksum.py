"""The CRC of Modbus and SDI-12, worked bit by bit and not by the drivers' code."""


def checksum(data: bytes, start: int) -> int:
    value = start
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value
