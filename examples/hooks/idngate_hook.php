<?php

/** One transaction. On 1000, $write gets the result and writes your rows. On an exception, answer 2400. */
function idngate_carry_out(string $url, PDO $database, array $command, callable $write): array
{
    static $gate;
    curl_setopt_array($gate ??= curl_init(), [CURLOPT_URL => "$url/v1/command", CURLOPT_RETURNTRANSFER => true,
        CURLOPT_TIMEOUT => 5, CURLOPT_HTTPHEADER => ['Authorization: Bearer ' . getenv('IDNGATE_TOKEN'), 'Expect:']]);
    for ($triesLeft = 4; $database->beginTransaction(); $triesLeft--) {
        try {
            for ($text = json_encode($command, JSON_THROW_ON_ERROR); !str_starts_with($text, '{"code"');) {
                curl_setopt($gate, CURLOPT_POSTFIELDS, $text);
                $call = $database->prepare('CALL idngate_apply(?)');
                $call->execute([curl_exec($gate) ?: throw new RuntimeException('idngate: ' . curl_error($gate))]);
                $text = $call->fetchColumn() ?: throw new RuntimeException('idngate: ' . $call->errorInfo()[2]);
                $call->closeCursor();
            }
            $result = json_decode($text, true, flags: JSON_THROW_ON_ERROR);
            $result['code'] === 1000 && $write($result);
            return $database->commit() ? $result : throw new RuntimeException('idngate: the COMMIT failed');
        } catch (Throwable $error) {
            $database->inTransaction() && $database->rollBack();
            // Only a deadlock or an outdated snapshot is tried again.
            if (!$triesLeft || !array_intersect(['40001', '40P01', 1020], $error->errorInfo ?? [])) {
                throw $error;
            }
        }
    }
    throw new RuntimeException('idngate: no transaction could begin');
}
