"""A client of the operator's page that does what its scripts do, or leaves something out."""

import json
import time
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

# Turning takes 15 s of the virtual range's time, so a run is easy to catch in a move.
SLOW_CUT = """
[antenna]
name = "Horn"
aperture = "0.12 m"
band = ["9 GHz", "11 GHz"]

[range]
length = "8 m"

[axes.azimuth]
limits = ["-180 deg", "180 deg"]

[[measure]]
method = "pattern"
start = "-90 deg"
stop = "90 deg"
step = "2 deg"
points = 3
"""


class Client:
    def __init__(self, address):
        self.address = address
        _, self.host, self.path, *_ = urlsplit(address)

    def request(self, method, path, body=None, **headers):
        connection = HTTPConnection(self.host, timeout=60)
        try:
            connection.request(method, path, body, {"Content-Type": "application/json"} | headers)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def get(self, route, status=200, **fields):
        code, body = self.request("GET", f"{self.path}{route}?{urlencode(fields)}")
        assert code == status, body
        return json.loads(body) if body.startswith(b"{") else body

    def post(self, route, status=200, **fields):
        code, body = self.request("POST", self.path + route, json.dumps(fields))
        assert code == status, body
        return json.loads(body)

    def order_to_start(self, file="campaign.toml", **fields):
        shown = self.get("campaign", file=file)["fingerprint"]
        return {"file": file, "fingerprint": shown, "simulate": True, "agree": True} | fields

    def until(self, holds):
        """The first state of which `holds` is true."""
        deadline = time.monotonic() + 60
        while not holds(state := self.get("state")):
            assert time.monotonic() < deadline, state
            time.sleep(0.05)
        return state
