"""The CRC-16 of Modbus, which SDI-12 uses too with another start."""


def _table_entry(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value


_CRC_TABLE = [_table_entry(byte) for byte in range(256)]


def crc(data: bytes, start: int = 0xFFFF) -> int:
    """Zero over a whole, undamaged Modbus frame."""
    value = start
    for byte in data:
        value = value >> 8 ^ _CRC_TABLE[(value ^ byte) & 0xFF]
    return value
