-- What the application does, which must give the same answers wherever it has moved to.
BEGIN;
SET search_path = desk, public;
SET ROLE desk_app;
SET desk.tenant = 1;
INSERT INTO tickets (subject) VALUES ('Printing is slow') RETURNING tenant_id, status, priority;
INSERT INTO messages (ticket_id, body) VALUES (2, 'Any news?') RETURNING ticket_id;
CALL close_ticket(2);
SELECT subject, status, earlier, replies FROM tickets ORDER BY id;
SELECT subject FROM search('printers');
SELECT subject, email, lane, place, tags FROM queue ORDER BY id;
SELECT name FROM users WHERE email = 'ann@ACME.example';
SELECT body FROM messages ORDER BY id;
SELECT has_table_privilege('audit', 'SELECT'), has_function_privilege('record_change()', 'EXECUTE');
SET ROLE desk_reports;
SELECT relation, action, details FROM audit ORDER BY id;
SELECT * FROM workload ORDER BY 1, 2;
ROLLBACK;
