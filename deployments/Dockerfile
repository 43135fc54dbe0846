# From the top of the checkout: docker build -f deployments/Dockerfile -t arcmill:0.1.0 .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
# Any user may write to the three folders, because docker run --user and some clusters choose their own.
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /arcmill ./cmd/arcmill \
    && mkdir /writable \
    && mkdir -m 1777 /writable/cache /writable/data /writable/tmp

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /arcmill /arcmill
COPY --from=build --chown=65532:65532 /writable/ /
COPY LICENSE model/LICENSE.md /licences/
# Where english-best downloads its encoder, unless ARCMILL_ENCODER_DIR names a copy.
ENV HF_HOME=/cache
USER 65532:65532
WORKDIR /data
ENTRYPOINT ["/arcmill"]
CMD ["--help"]
