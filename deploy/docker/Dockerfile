# From the top of the repository: docker build -f deploy/docker/Dockerfile -t hemogrid:0.1.0 .
FROM node:20-bookworm-slim AS build
WORKDIR /hemogrid
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /hemogrid
COPY --from=build /hemogrid/package.json ./
COPY --from=build /hemogrid/node_modules node_modules
COPY --from=build /hemogrid/dist dist
COPY --from=build /hemogrid/examples examples
RUN install -d -o node -g node /runs
USER 1000
WORKDIR /runs
EXPOSE 7400
ENTRYPOINT ["node", "/hemogrid/dist/src/cli/main.js"]
