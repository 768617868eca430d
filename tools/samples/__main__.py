import sys
from pathlib import Path

from tools.samples.letters import write_scanned_letter, write_serbian, write_turkish
from tools.samples.office import write_mail, write_spreadsheet
from tools.samples.report import write_report
from tools.samples.typesetting import prepare

folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "samples"
prepare()
write_report(folder / "estuary-report.pdf")
write_scanned_letter(folder / "harbour-letter.png")
write_turkish(folder / "kopru-duyurusu.pdf")
write_serbian(folder / "vodostaj.pdf")
write_spreadsheet(folder / "moorings.xlsx")
write_mail(folder / "pontoon-hinges.eml")
