<?php

// Runs the hook for each two lines of its input: a command, and the statement that writes it.
require __DIR__ . '/../../../examples/hooks/idngate_hook.php';

$database = new PDO($argv[2], $argv[3], $argv[4]);
while ($command = fgets(STDIN)) {
    $statement = fgets(STDIN);
    try {
        $write = fn () => $database->exec($statement);
        echo json_encode(idngate_carry_out($argv[1], $database, json_decode($command, true), $write)), "\n";
    } catch (Throwable $error) {
        echo 'failed: ', strtr($error->getMessage(), "\n", ' '), "\n";
    }
}
