from simulators.instruments import Sdi12Adapter, Sdi12Sensor


def replies(adapter, commands):
    return [burst.data for burst in adapter.respond(bytearray(commands))]


def test_a_published_reply_with_its_crc():
    adapter = Sdi12Adapter({"0": Sdi12Sensor(lambda: [7.77, 8.88, 9.99], promised=35)})
    assert replies(adapter, b"0MC!0D0!") == [b"00353\r\n", b"0\r\n", b"0+7.77+8.88+9.99IvW\r\n"]


def test_a_command_to_another_sensor_aborts_a_measurement():
    adapter = Sdi12Adapter({"0": Sdi12Sensor(lambda: [1.0], promised=999, takes=999)})
    assert replies(adapter, b"0MC!1!0D0!")[-1] == b"0AP@\r\n"
