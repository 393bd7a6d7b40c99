/* Most tests start from an empty database, and creating its tables and views takes ten times as
 * long as copying them. So each worker has the library create one, and copies that. */
#ifndef DC_TESTS_TEMPLATE_H
#define DC_TESTS_TEMPLATE_H

/* Puts a copy at the running test's address, unless something is there already. On PostgreSQL the
 * copy replaces the whole database, so the test's earlier schemas and connections are gone. */
void copy_template(void);

#endif
