# From the project's top folder: docker build -f deploy/Dockerfile -t linger .
FROM golang:1.26-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends npm
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=unknown
RUN CGO_ENABLED=0 make build VERSION=$VERSION && mkdir /data

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /src/bin/linger /usr/local/bin/linger
COPY --from=build --chown=nonroot:nonroot /data /data
WORKDIR /data
# HiGHS is compiled on first use, and kept here if the folder can be written.
ENV XDG_CACHE_HOME=/tmp
ENTRYPOINT ["linger"]
CMD ["--help"]
