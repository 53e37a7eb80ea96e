"""Made-up prices and load, written as each publisher writes them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Row:
    start: datetime
    end: datetime
    # From 1 in each local day.
    number: int
    value: float

    @property
    def utc(self):
        return self.start.astimezone(UTC)

    @property
    def utc_end(self):
        return self.end.astimezone(UTC)

    @property
    def flag(self):
        return "NY"[self.start.fold]

    @property
    def comma(self):
        return f"{self.value:.2f}".replace(".", ",")


@dataclass(frozen=True)
class Layout:
    zone: str
    step_minutes: int
    head: str
    # A template for each row `r`, or a function of one day's rows.
    lines: str | Callable
    options: dict = field(default_factory=dict)
    # The currency of prices; None for load.
    currency: str | None = None
    # From the file's value to the price per MWh, or to kWh.
    factor: float = 1
    foot: str = ""
    encoding: str = "utf-8"

    def rows(self, first, days):
        zone, step = ZoneInfo(self.zone), timedelta(minutes=self.step_minutes)
        midnight = datetime(*first, tzinfo=zone)
        start, end = (it.astimezone(UTC) for it in (midnight, midnight + timedelta(days)))
        times = [start + step * at for at in range((end - start) // step)]
        return [
            Row(
                t.astimezone(zone),
                (t + step).astimezone(zone),
                number,
                20 + number * t.day % 37 / 4,
            )
            for _, day in groupby(times, lambda t: t.astimezone(zone).date())
            for number, t in enumerate(day, 1)
        ]

    def text(self, rows):
        if callable(self.lines):
            body = [self.lines(list(day)) for _, day in groupby(rows, lambda r: r.start.date())]
        else:
            body = [
                self.lines.format(r=r, he=r.start.hour + 1, q=r.start.minute // 15 + 1)
                for r in rows
            ]
        return "\n".join([self.head, *body, self.foot])


def across(day):
    return ",".join(str(r.value) for r in day)


def iso_ne(day):
    return "\n".join(
        f'"D","{r.start:%m/%d/%Y}","{r.start.hour + 1:02}{"X" * r.start.fold}","{code}","{name}",'
        f'"{kind}",{value},19.5,0.0,{r.number / 100}'
        for r in day
        for code, name, kind, value in (
            (321, "UN.ONE", "NETWORK NODE", 7),
            (4000, ".H.INTERNAL_HUB", "HUB", r.value),
        )
    )


def nyiso_real_time(day):
    """A third of each noon's interval has another price, and the mean is the row's."""
    lines = []
    for r in day:
        parts = [(r.end, r.value)]
        if (r.start.hour, r.start.minute) == (12, 0):
            parts = [(r.start + timedelta(seconds=100), r.value + 20), (r.end, r.value - 10)]
        for end, value in parts:
            lines.append(f'"{end:%m/%d/%Y %T}","CAPITL",61757,3.5,1.5,0.00')
            lines.append(f'"{end:%m/%d/%Y %T}","N.Y.C.",61761,{value},1.5,0.00')
    return "\n".join(lines)


def nem12(day):
    lines = []
    for channel, unit, values in (("B1", "KWH", None), ("E1", "KWH", day), ("Q1", "KVARH", None)):
        cells = across(values) if values else ",".join([".000"] * len(day))
        lines.append(f"200,6000000001,B1E1Q1,{channel},{channel},,M1,{unit},{1440 // len(day)},")
        lines.append(f"300,{day[0].start:%Y%m%d},{cells},V,,,20250101000000,\n400,1,{len(day)},A,,")
    return "\n".join(lines)


_HOURS = ",".join(f"HE {hour}" for hour in range(1, 25))
_EDGES = [f"{at // 2 % 24:02}:{at % 2 * 30:02}" for at in range(49)]
_HALVES = ",".join(f"{_EDGES[at]} - {_EDGES[at + 1]}" for at in range(48))
_CAISO = "{r.utc:%FT%T}-00:00,{r.utc_end:%FT%T}-00:00,{r.start:%F},{r.number},0,TH_NP15,DAM,"
_AEMO = 'D,DISPATCH,PRICE,5,"{r.end:%Y/%m/%d %T}",1,'
_CHANGED = ',"{r.start:%Y/%m/%d %H:%M}:07"'
_ERCOT = "{r.start:%m/%d/%Y},{he},{q},{r.flag},"
_PJM = "{r.utc:%m/%d/%Y %I:%M:%S %p},{r.start:%m/%d/%Y %I:%M:%S %p},"
_R63 = "00000000000001;2020-01-01 00:00:00;2030-01-01 00:00:00;"
NEW_YORK, CHICAGO, BRISBANE = "America/New_York", "America/Chicago", "Australia/Brisbane"

# fmt: off
LAYOUTS = {
    "jepx": Layout(
        "Asia/Tokyo", 30,
        "受渡日,時刻コード,約定総量(kWh),システムプライス(円/kWh),エリアプライス東京(円/kWh)",
        "{r.start:%Y/%m/%d},{r.number},20240100,9.50,{r.value}",
        {"column": "東京"}, "JPY", 1000, ",,,,\n,,,,", "cp932"),
    "korean matrix": Layout(
        "Asia/Seoul", 60,
        "계통한계가격(원/kWh)\n기간," + ",".join(f"{at:02}시" for at in range(1, 25)) + ",가중평균",
        lambda day: f"{day[0].start:%Y%m%d},{across(day)},99.5",
        {"timezone": "Asia/Seoul"}, "KRW", 1000, encoding="cp949"),
    "nyiso oasis": Layout(
        NEW_YORK, 60,
        "Eastern Date Hour,Eastern Date Hour Time Zone,Zone Name,Zone PTID,DAM Zonal LBMP,"
        "DAM Zonal Losses,DAM Zonal Congestion,DAM Zonal Price Version",
        "{r.start:%m/%d/%y %H:%M,%Z},WEST,61752,{r.value},{r.number},0,1", {}, "USD"),
    "nyiso day-ahead": Layout(
        NEW_YORK, 60, "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
        "{r.start:%m/%d/%Y %H:%M},WEST,61752,{r.value},{r.number}", {}, "USD"),
    "nyiso real-time": Layout(
        NEW_YORK, 5,
        '"Time Stamp","Name","PTID","LBMP ($/MWHr)","Marginal Cost Losses ($/MWHr)",'
        '"Marginal Cost Congestion ($/MWHr)"',
        nyiso_real_time, {"column": "N.Y.C."}, "USD"),
    "pjm": Layout(
        NEW_YORK, 60,
        "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,type,"
        "system_energy_price_rt,total_lmp_rt,congestion_price_rt,row_is_current,version_nbr",
        _PJM + "1,PJM-RTO,ZONE,{r.number},5,1,True,1\n"
        + _PJM + "51288,WEST HUB,HUB,9,3,1,False,1\n"
        + _PJM + "51288,WEST HUB,HUB,{r.number},{r.value},1,True,2",
        {"column": "51288"}, "USD"),
    "ercot day-ahead": Layout(
        CHICAGO, 60, "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
        "{r.start:%m/%d/%Y},{he:02}:00,HB_NORTH, {r.value},{r.flag}\n"
        "{r.start:%m/%d/%Y},{he:02}:00,LZ_NORTH, 3,{r.flag}", {"column": "HB_NORTH"}, "USD"),
    "ercot real-time": Layout(
        CHICAGO, 15,
        "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Settlement Point Name,"
        "Settlement Point Type,Settlement Point Price",
        f"{_ERCOT}HB_WEST,HU,1\n{_ERCOT}LZ_WEST,LZEW,2\n{_ERCOT}LZ_WEST,LZ,{{r.value}}",
        {"column": "LZ_WEST"}, "USD"),
    "caiso": Layout(
        "America/Los_Angeles", 60,
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,NODE,MARKET_RUN_ID,"
        "LMP_TYPE,XML_DATA_ITEM,POS,MW,GROUP",
        f"{_CAISO}MCC,LMP_CONG_PRC,0,-1.5,2\n{_CAISO}LMP,LMP_PRC,0,{{r.value}},1", {}, "USD"),
    "miso": Layout(
        "Etc/GMT+5", 60, f"MARKET_DAY,NODE,TYPE,VALUE,{_HOURS.replace(' ', '')}",
        lambda day: "\n".join(
            f"{day[0].start:%m/%d/%Y},{node},Hub,{part},{across(day) if is_it else '1,' * 23 + '1'}"
            for node, part, is_it in (("A.HUB", "LMP", 0), ("B.HUB", "LMP", 1), ("B.HUB", "MCC", 0))
        ), {"column": "B.HUB"}, "USD"),
    "iso-ne": Layout(
        NEW_YORK, 60,
        '"C","Day-Ahead Energy Market Hourly LMP Report"\n"H","Date","Hour Ending","Location ID",'
        '"Location Name","Location Type","Locational Marginal Price","Energy Component",'
        '"Congestion Component","Marginal Loss Component"\n"H","Date","HE","String","String",'
        '"String","Number","Number","Number","Number"',
        iso_ne, {"column": ".H.INTERNAL_HUB"}, "USD", foot='"T","144 lines"'),
    "spp": Layout(
        CHICAGO, 60, "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC,MCC,MEC",
        "{r.end:%m/%d/%Y %T},{r.utc_end:%m/%d/%Y %T},NORTH_HUB,NORTH,{r.value},1,2,{r.number}",
        {}, "USD"),
    "aemo mms": Layout(
        BRISBANE, 30,
        "C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC,2025/01/01,04:00:00\n"
        "I,DISPATCH,CASE_SOLUTION,2,SETTLEMENTDATE,RUNNO\n"
        'D,DISPATCH,CASE_SOLUTION,2,"2025/01/01 00:05:00",1\n'
        "I,DISPATCH,PRICE,5,SETTLEMENTDATE,RUNNO,REGIONID,INTERVENTION,RRP,RAISEREGRRP,LASTCHANGED",
        f"{_AEMO}NSW1,0,1,2{_CHANGED}\n{_AEMO}SA1,1,1,2{_CHANGED}\n"
        f"{_AEMO}SA1,0,{{r.value}},{{r.number}}{_CHANGED}",
        {"column": "SA1"}, "AUD", foot='C,"END OF REPORT",99'),
    "aemo price and demand": Layout(
        BRISBANE, 30, "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE",
        "VIC1,{r.end:%Y/%m/%d %T},4{r.number}.5,{r.value},TRADE", {"column": "VIC1"}, "AUD"),
    "pse": Layout(
        "Europe/Warsaw", 60, "Data;Godzina;RCE",
        "{r.start:%Y%m%d};{r.number};{r.comma}", {}, "PLN"),
    "gme": Layout(
        "Europe/Rome", 60, "Data;Ora;PUN;NORD;SUD", "{r.start:%Y%m%d};{r.number};1,5;2;{r.comma}",
        {"column": "SUD"}, "EUR"),
    "enedis": Layout(
        "Europe/Paris", 30,
        "Identifiant PRM;Type de donnees;Date de debut;Grandeur physique;Unite;Pas en minutes\n"
        "00000000000001;Courbe de charge;01/01/2020;Energie active;W;\nHorodate;Valeur",
        "{r.end:%FT%T%z};{r.value}", factor=0.0005, encoding="utf-8-sig"),
    "enedis r63": Layout(
        "Europe/Paris", 30,
        "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Unité;"
        "Horodate;Valeur;Nature;Pas;Indice de vraisemblance;Etat complémentaire",
        _R63 + "PA;CONS;W;{r.end:%F %T};{r.value};B;PT30M;{q};0\n"
        + _R63 + "PRI;CONS;VAr;{r.end:%F %T};3;B;PT30M;0;0", factor=0.0005, encoding="cp1252"),
    "green button": Layout(
        "America/Los_Angeles", 60,
        "Name,NOBODY\nAccount Number,0\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        "Electric usage,{r.start:%F,%H:%M,%H}:59,{r.value},kWh,$0.{r.number}",
        {"timezone": "America/Los_Angeles"}),
    "green button by meter": Layout(
        "America/Los_Angeles", 15,
        "Meter Number,01\nInterval UOM,Minute(s)\nReading Start,1/1/2020 00:00\nUOM,kWh\n"
        "Meter Number,Date,Start Time,Duration,Consumption,Generation,Net",
        '"01","{r.start:%m/%d/%Y}","{r.start:%I:%M %p}","15","{r.value}","","{r.value}"',
        {"timezone": "America/Los_Angeles"}),
    "esb": Layout(
        "Europe/Dublin", 30, "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
        "1001,31,0,Active Export Interval (kW),{r.end:%d-%m-%Y %H:%M}\n"
        "1001,31,{r.value},Active Import Interval (kW),{r.end:%d-%m-%Y %H:%M}", factor=0.5),
    "nem12": Layout(BRISBANE, 30, "100,NEM12,202501010000,FROM,TO", nem12, foot="900"),
    "day by 48": Layout(
        BRISBANE, 30, f"NMI,METER SERIAL NUMBER,CON/GEN,DATE,ESTIMATED?,{_HALVES}",
        lambda day: f"61,02,Consumption,{day[0].start:%d/%m/%Y},No,{across(day)}\n"
        f"61,02,Generation,{day[0].start:%d/%m/%Y},No{',0' * 48}"),
    "retailer": Layout(
        BRISBANE, 30, "Nmi,Read Type,Meter,Register,Date,Interval,Start Time,End Time,Value,"
        "Unit of Measure",
        "61,A,023,E1,{r.start:%F},{r.number},{r.start:%H:%M},{r.end:%H:%M},{r.value},KWH",
        {"timezone": BRISBANE}),
    "chinese load": Layout(
        "Asia/Shanghai", 15, "日期,时间,用电量(kWh)", "{r.start:%Y}年{r.start:%m}月{r.start:%d}日,"
        "{r.start:%H:%M},{r.value}", {"timezone": "Asia/Shanghai"}, encoding="gb18030"),
    "taiwanese load": Layout(
        "Asia/Taipei", 60, "時間,負載(kW)", "{r.start:%F %H:%M},{r.value}",
        {"timezone": "Asia/Taipei"}, encoding="cp950"),
}
# fmt: on
