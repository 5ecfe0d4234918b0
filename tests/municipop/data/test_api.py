"""`municipop download` against a stand-in for IBGE's API, served on the loopback address."""

import itertools
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pandas as pd
import pytest

from municipop import InputError
from municipop.data import api, downloads

AGES = {100 + x: f"{x} a {x + 4} anos" for x in range(0, 80, 5)}
AGES |= {180: "80 a 89 anos", 190: "90 a 99 anos", 200: "100 anos ou mais"}
KINDS = {
    2: ("Sexo", {0: "Total", 92956: "Homem", 92957: "Mulher"}),
    287: ("Idade", {0: "Total", 1: "1 ano", 2: "Menos de 1 ano", **AGES}),
    1: ("Situação do domicílio", {0: "Total", 1: "Urbana", 2: "Rural"}),
}
TOWNS = {
    "24": {"2408102": "Natal - RN", "2402006": "Caicó - RN"},
    "53": {"5300108": "Brasília - DF"},
}


def reply_to(path):
    table = int(path.split("/")[1])
    kinds, name = (
        ({}, "Domicílios particulares permanentes ocupados")
        if table == 4712
        else (KINDS, "População residente")
    )
    if path.endswith("metadados"):
        return {
            "periodicidade": {"inicio": 2000, "fim": 2030},
            "variaveis": [
                {"id": 1, "nome": f"{name} - percentual do total geral"},
                {"id": 93, "nome": name},
            ],
            "classificacoes": [
                {
                    "id": key,
                    "nome": title,
                    "categorias": [{"id": x, "nome": y} for x, y in names.items()],
                }
                for key, (title, names) in kinds.items()
            ],
        }
    year, state = re.search(
        r"periodos/(\d+)/variaveis/93\?localidades=N6\[N3\[(\d\d)]]", path
    ).groups()
    asked = re.findall(r"(\d+)\[([\d,]+)]", path.partition("classificacao=")[2])
    results = []
    for cell in itertools.product(
        *([(int(key), int(x)) for x in ids.split(",")] for key, ids in asked)
    ):
        count = {0: "180", 200: "-"}.get(dict(cell).get(287), "10")
        labels = [
            {"id": str(key), "nome": KINDS[key][0], "categoria": {str(x): KINDS[key][1][x]}}
            for key, x in cell
        ]
        series = [
            {"localidade": {"id": x, "nome": y}, "serie": {year: count}}
            for x, y in TOWNS[state].items()
        ]
        results.append({"classificacoes": labels, "series": series})
    return [{"id": "93", "resultados": results}]


@pytest.fixture
def server(monkeypatch):
    """`server.faults` holds what to do in place of the next replies for counts."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = unquote(self.path)
            served.requests.append(path)
            fault = served.faults.pop(0) if served.faults and "periodos" in path else None
            if fault == "stall":
                served.finished.wait(5)
                return
            status, body = fault if isinstance(fault, tuple) else (200, json.dumps(reply_to(path)))
            self.send_response(status)
            if status == 429:
                self.send_header("Retry-After", "3600")
            self.send_header("Content-Length", str(len(body) + 99 * (fault == "cut")))
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *arguments):
            pass

    served = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    served.requests, served.faults, served.finished = [], [], threading.Event()
    threading.Thread(target=served.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(api, "ADDRESS", f"http://127.0.0.1:{served.server_port}")
    monkeypatch.setattr(downloads, "PAUSES_SECONDS", (0, 0))
    monkeypatch.setenv("MUNICIPOP_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield served
    served.finished.set()
    served.shutdown()
    served.server_close()


@pytest.fixture
def download(cli, server, tmp_path):
    def run(*options, year=2010, state="RN"):
        out = tmp_path / "out.csv"
        status, _, said = cli("download", "--year", year, "--state", state, *options, "--out", out)
        assert out.exists() == (status == 0)
        return (pd.read_csv(out, dtype={"area": str}) if status == 0 else None), said

    return run


def test_a_census_one_state_a_request(download, server):
    table, said = download(state="RN,DF")
    assert [x.split("&")[0] for x in server.requests[1:]] == [
        f"/1552/periodos/2010/variaveis/93?localidades=N6[N3[{x}]]" for x in (24, 53)
    ]
    assert server.requests[1].endswith(f"2[92956,92957]|287[0,{','.join(map(str, AGES))}]|1[0]")
    assert table.groupby("name")["population"].sum().to_dict() == {
        "Brasília": 360,
        "Caicó": 360,
        "Natal": 360,
    }
    assert set(table.query("age == 80")["population"]) == {20}
    assert "Warning" not in said


def test_a_future_census_needs_only_its_table(download):
    assert "--table" in download(year=2030)[1]
    assert "runs from 2000 to 2030" in download("--table", 12345, year=2031)[1]
    assert set(download("--table", 12345, year=2030)[0]["year"]) == {2030}


def test_in_python_a_refusal_names_keywords():
    with pytest.raises(InputError, match="`year=2030`.* with `table`"):
        api.download(2030, "RN", "population")


def test_households(download):
    assert "counts no households" in download("--households", "--table", 9514, year=2022)[1]
    table, _ = download("--households", year=2022, state="DF")
    assert table.values.tolist() == [["5300108", "Brasília", 2022, 10]]


def test_a_request_beyond_the_services_size_is_cut_up(download, server, monkeypatch):
    monkeypatch.setattr(api, "MOST_VALUES", 167 * 2 * 10)
    assert download()[0]["population"].sum() == 720
    assert len(server.requests) == 3


def test_passing_trouble_is_tried_again(download, server):
    server.faults += [(503, ""), "cut"]
    assert download()[0]["population"].sum() == 720


@pytest.mark.parametrize(
    ("fault", "tries", "complaint"),
    [
        ((500, "Internal server error"), 3, "HTTP 500"),
        ("stall", 3, "no answer in time"),
        ((200, "[{"), 3, "not JSON"),
        ((403, "<html>Just a moment</html>"), 1, "municipop convert"),
        ((200, "<html>Just a moment</html>"), 1, "municipop convert"),
        ((429, ""), 1, "come back in 3,600 s"),
        ((404, ""), 1, "Check --table"),
        ((200, "[]"), 1, "no counts for Rio Grande do Norte in 2010"),
        ((200, '{"message": 1}'), 1, "unknown form"),
    ],
)
def test_lasting_trouble_ends_in_one_message(
    download, server, monkeypatch, fault, tries, complaint
):
    if fault == "stall":
        monkeypatch.setattr(api, "TIMEOUT_SECONDS", (5, 0.5))
    server.faults += [fault] * 5
    table, said = download()
    assert table is None and complaint in said
    assert len(server.faults) == 5 - tries


def test_offline_means_no_request(download, server, monkeypatch):
    monkeypatch.setenv("MUNICIPOP_OFFLINE", "1")
    assert "MUNICIPOP_OFFLINE" in download()[1]
    assert server.requests == []
