import pytest

from drifter import InputError
from drifter.tables.text import decode

NAMES = {
    "gbk": "黄海 渤海 东海 带鱼 小黄鱼 太平洋鳕 蓝点马鲛 年份 产量 产卵群体生物量 补充量 捕捞死亡系数 南海 舟山渔场",
    "cp949": "명태 대구 고등어 참조기 갈치 멸치 연도 어획량 산란자원량 가입량 동해안 제주도 남해 살오징어",
    "cp950": "台灣海峽 白帶魚 鯖魚 黑鮪 秋刀魚 年份 漁獲量 產卵群生物量 補充量 東海南部 澎湖 鬼頭刀 烏魚",
    "cp932": "マダラ スケトウダラ まいわし 太平洋系群 漁獲量 親魚量 加入量 日本海 北海道 資源量 年度 東シナ海",
    "cp1251": "Треска Пикша сайда мойва Баренцево море вылов запас пополнение Сельдь камбала Охотское минтай",
    "cp1253": "Γαύρος Σαρδέλα μπακαλιάρος Αιγαίο έτος αλιεύματα βιομάζα Ιόνιο κουτσομούρα απόθεμα τόνοι",
    "cp1255": "סרדין אמנון ביומסה כנרת מפרץ חיפה בורי טונות אוכלוסייה התיכון",
    "cp1256": "سردين الهامور السنة المصيد الكتلة الحيوية البحر الأحمر الخليج كنعد المخزون أطنان",
    "cp874": "ปลาทู ปลากะตัก อ่าวไทย ทะเลอันดามัน ผลจับ มวลชีวภาพ ปลาทรายแดง กุ้งแชบ๊วย หมึกกล้วย",
}


def table(names):
    return "stock,ssb\n" + "".join(f"{name},{number}\n" for number, name in enumerate(names))


@pytest.mark.parametrize("page", NAMES)
def test_a_dozen_names_tell_the_code_page(page):
    text = table(NAMES[page].split())
    assert decode(text.encode(page), "t.csv") == text


@pytest.mark.parametrize("page", NAMES)
def test_a_few_names_are_read_right_or_refused(page):
    names = NAMES[page].split()
    for text in (table(names[first : first + count]) for count in (1, 2, 3, 5) for first in range(len(names))):
        try:
            assert decode(text.encode(page), "t.csv") == text
        except InputError as error:
            assert "CSV UTF-8" in str(error)


def test_what_is_both_chinese_and_korean_is_refused_with_both_readings():
    with pytest.raises(InputError, match=r'"黄海" \(gbk\) or .* \(cp949\)'):
        decode(table(["黄海", "渤海"]).encode("gbk"), "t.csv")


def test_a_rule_of_dashes_is_no_other_script():
    text = "————————\n" + table(["Nordsjø"])
    assert decode(text.encode("cp1252"), "t.csv") == text


@pytest.mark.parametrize("name", ["Þórður", "Þórshöfn", "Åsén", "été", "Ølø", "Þýðing", "°C", "µm²", "Açúcar", "æøå"])
def test_a_lone_western_word_stays_western(name):
    assert decode(table([name]).encode("cp1252"), "t.csv") == table([name])
