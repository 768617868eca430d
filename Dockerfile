FROM python:3.11-slim-bookworm

# Tesseract's languages beyond English, as Debian names them.
ARG LANGUAGES="deu fra ces nld tur rus srp srp-latn"
RUN apt-get update \
    && apt-get install -y --no-install-recommends tesseract-ocr fonts-dejavu-core fonts-liberation \
        $(for code in $LANGUAGES; do echo "tesseract-ocr-$code"; done) \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /source/
RUN pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --no-deps /source

RUN useradd --create-home pagehound && install --directory --owner pagehound /data
USER pagehound
WORKDIR /data
ENV PAGEHOUND_DATA=/data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["pagehound"]
CMD ["serve", "--host", "0.0.0.0"]
