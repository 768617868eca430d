# Sample content: little of it, and few kinds.
basics: {name: Al Demo, email: al@example.org}
work:
  - name: Example Bakery
    position: Baker
    startDate: 2021-03
    highlights: [Opened the shop at five each morning and kept both ovens going until noon]
education:
  - {institution: Example School, area: Catering, startDate: 2018, endDate: 2021}
skills: [{name: Sourdough}, {name: Bookkeeping}]
