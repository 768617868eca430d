# The sample content of every generated design. Nobody and nothing here exists.
name: Orla Sampleton
headline: Research Software Engineer
contacts: [[Email, orla@old.example], [Phone, +1 202 555 0143], [Address, "Portland, OR"], [Web, old.example.com/orla]]
summary: >-
  Engineer who turns laboratory prototypes into dependable instruments. Ten years of optics, firmware and
  careful documentation, in teams both small and scattered.
jobs:
  - title: Senior Engineer
    organisation: Specimen Optics Inc
    place: Portland, OR
    dates: {months: Jan 2020 – Present, years: 2020 – Present, numbers: 01/2020 – Present}
    text: Responsible for the firmware of three spectrometers, from the first sketch to the factory floor.
    bullets:
      - Rebuilt the calibration bench, which now certifies forty lenses an hour without an operator
      - Mentored four colleagues
      - Halved the returns of the handheld model
  - title: Firmware Developer
    organisation: Placeholder Instruments Ltd
    place: Austin, TX
    dates: {months: Mar 2016 – Dec 2019, years: 2016 – 2019, numbers: 03/2016 – 12/2019}
    text: Wrote the drivers of a benchtop microscope.
    bullets: [Ported the motor controller to a cheaper chip, Introduced nightly hardware trials]
  - title: Intern
    organisation: Dummy Lasers LLC
    place: Remote
    dates: {months: Jun 2015 – Feb 2016, years: 2015 – 2016, numbers: 06/2015 – 02/2016}
    text: Measured mirrors and catalogued their flaws.
    bullets: [Automated the polishing log]
schools:
  - title: MSc Applied Physics
    organisation: Specimen University
    place: Boston, MA
    dates: {months: Sep 2013 – May 2015, years: 2013 – 2015, numbers: 09/2013 – 05/2015}
  - title: BSc Physics
    organisation: Placeholder College
    place: Denver, CO
    dates: {months: Sep 2009 – May 2013, years: 2009 – 2013, numbers: 09/2009 – 05/2013}
papers:
  - {year: 2022, title: Drift in cheap gratings, journal: Specimen Letters, pages: 114 2201-2219}
  - {year: 2018, title: A quieter stepper motor, journal: Placeholder Review, pages: 97 1033-1048}
skills:
  - [Firmware, [Zephyr, Assembly, Verilog], 90]
  - [Optics, [Zemax, Interferometry], 70]
  - [Workshop, [Soldering, Milling], 50]
languages: [[Irish, Native], [French, Intermediate]]
