"""Sentences, a sound server to say and hear them with, and the proof that one was heard."""

import subprocess
import tempfile
import threading
import time
import wave

import numpy

from support.programs import ENVIRONMENT, Process
from support.waiting import eventually

RATE = 16000
MAYDAY = "Mayday, diver down at the north quay."
REPLY = "Control here, a boat is on its way."


def resample(samples, rate):
    length = len(samples) * RATE // rate
    return numpy.fft.irfft(numpy.fft.rfft(samples), length) * length / len(samples)


def read_wav(path):
    with wave.open(str(path)) as file:
        return resample(numpy.frombuffer(file.readframes(file.getnframes()), "<i2"),
                        file.getframerate())


def decode_pcma(data):
    codes = numpy.frombuffer(data, "u1").astype(int) ^ 0x55
    exponent, mantissa = codes >> 4 & 7, (codes & 15) * 16 + 8
    size = numpy.where(exponent > 0, (mantissa + 256) * 2.0 ** (exponent - 1), mantissa)
    return resample(numpy.where(codes & 128, size, -size), 8000)


class Sentence:
    def __init__(self, folder, text):
        self.path = folder / f"{text.split()[0].strip(',')} sentence.wav"
        subprocess.run(["espeak-ng", "-s", "190", "-w", self.path, text], check=True,
                       env=ENVIRONMENT | {"HOME": str(folder), "PULSE_SERVER": "unix:/nonexistent"})
        self.samples = read_wav(self.path)

    def find(self, heard, piece=RATE * 2 // 5):
        """The best normalised correlation, and its lag, for each piece of the sentence that has
        sound. A busy machine puts gaps into what is heard, so each piece finds its own place."""
        heard = numpy.concatenate([heard, numpy.zeros(piece)])
        size = 1 << (len(heard) + piece).bit_length()
        spectrum = numpy.fft.rfft(heard, size)
        sums = numpy.concatenate([[0], numpy.cumsum(heard ** 2)])
        norms = numpy.sqrt(numpy.maximum(sums[piece:] - sums[:-piece], piece * 100.0 ** 2))
        for start in range(0, len(self.samples) - piece, piece // 4):
            part = self.samples[start:start + piece]
            if part.std() > self.samples.std() / 2:
                products = numpy.fft.irfft(spectrum * numpy.fft.rfft(part, size).conj(), size)
                scores = abs(products[:len(norms)]) / norms / numpy.linalg.norm(part)
                yield scores.max(), scores.argmax() - start

    def likeness(self, heard):
        return numpy.median([score for score, _ in self.find(heard)])


class Ear(Process):
    """Records what a null sink plays."""

    def __init__(self, sound, sink, latency):
        self.data = bytearray()
        self.start = float("inf")  # the monotonic time of the first sample
        self.popen = subprocess.Popen(
            ["parec", "-d", f"{sink}.monitor", "--format=s16le", f"--rate={RATE}", "--channels=1",
             f"--latency-msec={latency}"], stdout=subprocess.PIPE, env=ENVIRONMENT | sound.env)
        self.readers = [threading.Thread(target=self._record, daemon=True)]
        self.readers[0].start()
        eventually(lambda: self.data, "recording")

    def _record(self):
        with self.popen.stdout as stream:
            while piece := stream.read1():
                self.data += piece
                self.start = min(self.start, time.monotonic() - len(self.data) / 2 / RATE)

    def samples(self):
        data = bytes(self.data)
        return numpy.frombuffer(data[:len(data) // 2 * 2], "<i2").astype(float)

    def forget(self):
        del self.data[:len(self.data) // 2 * 2]

    def hears(self, sentence, likeness=0.85):
        """Waits until it has, and returns all that it has heard."""
        looked = [0]

        def has_heard():
            if len(self.data) < looked[0] + RATE:
                return False
            looked[0] = len(self.data)
            return sentence.likeness(self.samples()) >= likeness

        eventually(has_heard, f"likeness of {likeness}")
        return self.samples()


class Sound:
    """A PulseAudio of the test's own. A null sink's monitor serves as a microphone."""

    def __init__(self, site, *sinks):
        self.site = site
        # A socket's path is short, and a test's folder is not.
        folder = site.cleanup.enter_context(tempfile.TemporaryDirectory())
        self.env = {"HOME": folder, "XDG_RUNTIME_DIR": folder}
        self.sinks = sinks
        self.start()

    def start(self):
        self.server = self.site.own(Process(
            "setpriv", "--pdeathsig", "TERM", "pulseaudio", "-n", "--exit-idle-time=-1",
            *(f"--load=module-null-sink {self.describe(sink)}" for sink in self.sinks),
            "--load=module-native-protocol-unix", env=self.env | {"G_DEBUG": ""}))
        eventually(lambda: self.pactl("info", check=False), "sound server")

    @staticmethod
    def describe(sink):
        return (f"sink_name={sink} rate={RATE} channels=1 norewinds=1 "
                f"sink_properties=device.description={sink}")

    def pactl(self, *words, check=True):
        return subprocess.run(["pactl", *words], env=ENVIRONMENT | self.env, capture_output=True,
                              text=True, check=check, timeout=60).stdout

    def plug(self, sink):
        """Returns a function that unplugs it."""
        module = self.pactl("load-module", "module-null-sink", self.describe(sink)).strip()
        return lambda: self.pactl("unload-module", module)

    def ear(self, sink, latency=50):
        return self.site.own(Ear(self, sink, latency))

    def say(self, sentence, sink):
        subprocess.run(["paplay", "-d", sink, sentence.path], env=ENVIRONMENT | self.env,
                       check=True, timeout=60)

    def open_microphones(self):
        return self.pactl("list", "source-outputs").count('media.name = "Speech"')
