-- A wrk script that sends a request for each line of a file, in turn.
-- With the arguments FILE PATH, each line is a body to post. With FILE PATH METHOD [BODY], it ends the path, and
-- the run fails if the lines run out, since a repeated change would be no change.
local requests = {}
local sent = 0
local repeats = true

function init(arguments)
  local file, path, method, body = arguments[1], arguments[2], arguments[3], arguments[4]
  local fields = {Authorization = "Bearer " .. os.getenv("IDNGATE_TOKEN")}
  repeats = method == nil
  for line in io.lines(file) do
    requests[#requests + 1] = method and wrk.format(method, path .. line, fields, body)
      or wrk.format("POST", path, nil, line)
  end
end

function request()
  assert(repeats or sent < #requests, "the lines ran out")
  sent = sent % #requests + 1
  return requests[sent]
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(summary.requests / summary.duration * 1e6, latency:percentile(99), summary.bytes / summary.requests, failed)
end
