"""Speech: its delay, the key's delay, the relay's cost, and what a flood of alerts does to it.

    python3 -m bench.voice [delay] [key] [relay] [flood]
"""

import contextlib
import resource
import socket
import statistics
import sys
import threading
import time
from pathlib import Path

from bench.stage import AS_SHIPPED, compare, flood, fresh_site, rounds, timed
from support.bodies import NORTH, PSI, uri
from support.call import Call
from support.media import GRANTED, IDLE, RADIO, REQUEST, Media, pace, serve, talker, write_rtp
from support.programs import TESTS, Process
from support.rtpengine import Rtpengine
from support.sip import free_port
from support.speech import MAYDAY, RATE, Sentence, Sound
from support.waiting import eventually

CALLS, MEMBERS, PACKETS = 20, 50, 100
SPEECH = b"\xf4\x40" + bytes(59)
DEVICE = ["buffer-time=40000", "latency-time=10000"]


def start_call(site, sound):
    server = serve(site, env=AS_SHIPPED)
    port = free_port()
    desk = talker(site, "desk1", server.port, sound, {"ordinary": "join"},
                  account={"listen": f"127.0.0.1:{port}"})
    radio = talker(site, "unit7", server.port, sound)
    radio.request(f"call {NORTH}")
    desk.expect("call", state="joined")
    desk.port = port
    return server, radio, desk


def make_sound(site):
    return Sound(site, "desk1", "desk1_mouth", "unit7", "unit7_mouth")


def measure_delay(sound, sentence):
    """Milliseconds from the microphone's sink to the speaker's."""
    ears = [sound.ear(sink, latency=10) for sink in ("unit7_mouth", "desk1")]
    sound.say(sentence, "unit7_mouth")
    eventually(lambda length=len(ears[1].data): len(ears[1].data) > length + RATE, "the rest")
    times = []
    for ear in ears:
        ear.close()
        assert sentence.likeness(ear.samples()) > 0.65
        times.append(ear.start + statistics.median(
            lag for _, lag in sentence.find(ear.samples())) / RATE)
    return (times[1] - times[0]) * 1000


def start_gstreamer(site, sound):
    port = free_port()
    caps = ("application/x-rtp,media=audio,clock-rate=16000,encoding-name=AMR-WB,"
            "encoding-params=(string)1,octet-align=(string)1,payload=96")
    pipelines = [
        ["udpsrc", "address=127.0.0.1", f"port={port}", f"caps={caps}", "!", "rtpjitterbuffer",
         "latency=60", "!", "rtpamrdepay", "!", "amrwbdec", "!", "pulsesink", "device=desk1",
         *DEVICE],
        ["pulsesrc", "device=unit7_mouth.monitor", *DEVICE, "!", "voamrwbenc", "band-mode=8", "!",
         "rtpamrpay", "!", "udpsink", "host=127.0.0.1", f"port={port}", "sync=false"]]
    for pipeline in pipelines:
        process = site.own(Process("gst-launch-1.0", *pipeline, env=sound.env | AS_SHIPPED))
        process.output.take(lambda line: "New clock" in line, "GStreamer", 120)


def delay():
    def measure():
        figures = {}
        for side in "ours", "theirs":
            with fresh_site() as site:
                sound = make_sound(site)
                if side == "ours":
                    start_call(site, sound)[1].command(f"talk {NORTH}")
                    eventually(sound.open_microphones, "microphone")
                else:
                    start_gstreamer(site, sound)
                figures[side] = measure_delay(sound, Sentence(site.folder, MAYDAY))
        return figures

    figures = rounds(measure)
    compare("Mouth to ear", figures["ours"], figures["theirs"], "ms", 1.0, 0.7)


def join(site, radio, group, media):
    call = Call(radio, radio.server, radio.id, PSI)
    return site.own(media).connect(call.invite(sdp=media.sdp(), request_uri=group))


def measure_round_trip():
    with socket.socket(type=socket.SOCK_DGRAM) as near, socket.socket(type=near.type) as far:
        far.bind(("127.0.0.1", 0))
        echo = threading.Thread(target=lambda: far.sendto(*far.recvfrom(99)))
        echo.start()
        return timed(lambda: (near.sendto(b"?", far.getsockname()), near.recv(99)))


def key():
    with fresh_site() as site:
        server, radio, _ = start_call(site, make_sound(site))
        listener = join(site, site.radio("unit8", server).sign_on(), NORTH, Media())

        def press():
            listener.floor.waiting.clear()
            listener.rtp.waiting.clear()
            seconds = timed(lambda: (radio.command(f"talk {NORTH}"), listener.hear()))
            radio.command(f"release {NORTH}")
            listener.expect(IDLE)
            radio.expect("speech")
            time.sleep(0.2)  # so that the sound server has shut the microphone
            return seconds

        figures = rounds(lambda: {
            "ours": statistics.median(press() for _ in range(5)) * 1000,
            "bare": statistics.median(measure_round_trip() for _ in range(5)) * 1000 + 20})
    compare("Key down to the first packet", figures["ours"], figures["bare"], "ms", 3, 1.5)


def read_cpu(process):
    """Microseconds."""
    return sum(int(path.read_text().split()[0])
               for path in Path(f"/proc/{process.popen.pid}/task").glob("*/schedstat")) / 1000


def drain(media):
    count = 0
    with contextlib.suppress(BlockingIOError):
        while media.sockets[0].recv(2048, socket.MSG_DONTWAIT):
            count += 1
    return count


def measure_relay(process, talkers, listeners, first):
    before = read_cpu(process)
    pace([write_rtp(SPEECH, first + n) for n in range(PACKETS)],
         lambda packet: [each.send(packet) for each in talkers])
    time.sleep(0.2)  # for the last packets
    spent = read_cpu(process) - before
    relayed = sum(map(drain, listeners))
    assert relayed > 0.95 * PACKETS * len(listeners), relayed
    return spent / relayed


def fill_server(site):
    names, groups = [f"radio{n}" for n in range(MEMBERS)], [f"group{n}" for n in range(CALLS)]
    for name in names:
        site.profile(name, RADIO, groups, n2=CALLS)
    for group in groups:
        site.group(group, names)
    server = site.server(env=AS_SHIPPED, talk_limit=300, capacity=100000)
    first, *others = [site.radio(name, server).sign_on() for name in names]
    return (server, [join(site, first, uri(group), Media()) for group in groups],
            [join(site, radio, uri(group), Media(False)) for group in groups for radio in others])


def fill_rtpengine(site):
    """Each talker publishes once, and its listeners subscribe."""
    def describe(media, direction):
        return media.sdp()[1].split("m=application")[0] + f"a={direction}\r\n"

    engine, talkers, listeners = Rtpengine(site), [], []
    for call in map(str, range(CALLS)):
        talkers.append(site.own(Media(False)))
        answer = engine.command("publish", call, sdp=describe(talkers[-1], "sendonly"))
        talkers[-1].remote = [engine.find_address(answer)]
        for tag in ({"to-tag": f"listener{n}"} for n in range(MEMBERS - 1)):
            listeners.append(site.own(Media(False)))
            engine.command("subscribe request", call, **tag)
            engine.command("subscribe answer", call, sdp=describe(listeners[-1], "recvonly"), **tag)
    return engine.process, talkers, listeners


def relay():
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with fresh_site() as site:
        ours, theirs = fill_server(site), fill_rtpengine(site)
        numbers = iter(range(0, 1 << 20, PACKETS))

        def measure():
            first = next(numbers)
            for each in ours[1]:
                each.floor.waiting.clear()
                each.tell(REQUEST)
                each.expect(GRANTED)
            return {"ours": measure_relay(*ours, first), "theirs": measure_relay(*theirs, first)}

        figures = rounds(measure)
    compare("CPU for each relayed packet", figures["ours"], figures["theirs"], "µs", 1.0, 0.5)


def count_bad_frames(alerts):
    with fresh_site() as site:
        _, radio, desk = start_call(site, make_sound(site))
        radio.command(f"talk {NORTH} {TESTS.parent}/data/exercise/speech/mayday.awb")
        desk.expect("floor", state="taken")
        if alerts:
            flood(site, desk.port, alerts, rate=1000)
        radio.expect("speech")
        counts = desk.expect("media")
        return counts["late"] + counts["missing"]


def under_flood():
    figures = rounds(lambda: {"flood": count_bad_frames(7000), "calm": count_bad_frames(0)})
    flooded, calm = (statistics.median(figures[name]) for name in ("flood", "calm"))
    print(f"Late or missing frames at 1,000 alerts a second: {figures['flood']} against "
          f"{figures['calm']} with none; must be no more: "
          + ("reached" if flooded <= calm else "MISSED"), flush=True)


if __name__ == "__main__":
    parts = {"delay": delay, "key": key, "relay": relay, "flood": under_flood}
    for part in sys.argv[1:] or parts:
        parts[part]()
