"""Write epsg.tsv from the EPSG dataset in GDAL: python3 epsg.py > epsg.tsv"""

from osgeo import gdal, osr

# Geographic systems that GDAL takes to WGS 84 unchanged, as they lie within a metre or two of it.
LIKE_WGS84 = [
    4326, 4258, 4171, 9777, 9782, 4619, 4151, 6706, 4670, 4180, 4661, 4669, 4761, 4765, 7798, 9702, 4173, 4659, 5324,
    5252, 4269, 4152, 4759, 6318, 4617, 6365, 4674, 4686, 5340, 5360, 4283, 7844, 4167, 4612, 6668, 4737, 4490, 4757,
    4755, 3824, 4148,
]
# Those with one published Helmert shift for their whole country.
SHIFTED = {
    4277: "446.448,-125.157,542.06,0.15,0.247,0.842,-20.489",
    4121: "-199.87,74.79,246.62,0,0,0,0",
}


def system(code):
    s = osr.SpatialReference()
    s.ImportFromEPSG(int(code))
    return s


def covered(words):
    return words.get("proj") in ("utm", "tmerc", "lcc", "aea", "laea") and "axis" not in words and not (
        words["proj"] == "laea" and not 0 < float(words["lat_0"]) < 90)


gdal.PushErrorHandler("CPLQuietErrorHandler")
print("# Written by epsg.py from the EPSG Geodetic Parameter Dataset, which IOGP owns. Code, name, datum, definition.")
bases = LIKE_WGS84 + list(SHIFTED)
for code in bases:
    s = system(code)
    names = [s.GetAttrValue("DATUM"), s.ExportToWkt(["FORMAT=WKT1_ESRI"]).split('DATUM["')[1].split('"')[0]]
    shift = SHIFTED.get(code, "0,0,0")
    print(code, s.GetName(), "|".join(names), f"+proj=longlat +a={s.GetSemiMajor()} +rf={s.GetInvFlattening()} +towgs84={shift}", sep="\t")
for info in sorted(osr.GetCRSInfoListFromDatabase("EPSG"), key=lambda info: int(info.code)):
    if info.type != osr.OSR_CRS_TYPE_PROJECTED or info.deprecated:
        continue
    s = system(info.code)
    base = int(s.GetAuthorityCode("GEOGCS") or 0)
    if base not in bases:
        continue
    words = dict(word[1:].partition("=")[::2] for word in s.ExportToProj4().split())
    if covered(words):
        kept = [f"+{key}={value}".rstrip("=") for key, value in words.items()
                if key not in ("ellps", "datum", "towgs84", "no_defs") and value not in ("0", "m")]
        print(info.code, info.name, base, " ".join(kept), sep="\t")
