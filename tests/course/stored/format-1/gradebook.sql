BEGIN TRANSACTION;
CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL);
INSERT INTO "alembic_version" VALUES('e43177bfe90b');
CREATE TABLE assignment (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	duedate DATETIME, 
	course_id VARCHAR(128) NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (name), 
	FOREIGN KEY(course_id) REFERENCES course (id)
);
INSERT INTO "assignment" VALUES('de55b443dd8748729307b6bd3c2d1e61','T1',NULL,'reliability');
CREATE TABLE base_cell (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	notebook_id VARCHAR(32) NOT NULL, 
	type VARCHAR(50), 
	PRIMARY KEY (id), 
	UNIQUE (name, notebook_id, type), 
	FOREIGN KEY(notebook_id) REFERENCES notebook (id)
);
INSERT INTO "base_cell" VALUES('56a832faef9249f79cfcd84770045fec','total','cb8350dbed1d4baeb0459b7c05792841','GradeCell');
INSERT INTO "base_cell" VALUES('deb8a57808c34b5694f2a843d8a40549','double','cb8350dbed1d4baeb0459b7c05792841','GradeCell');
INSERT INTO "base_cell" VALUES('fc8eb469614741cd8bbfe774b6fa6928','powers','cb8350dbed1d4baeb0459b7c05792841','GradeCell');
INSERT INTO "base_cell" VALUES('45ec84f59a164144a47ac4c5300caf4e','why','cb8350dbed1d4baeb0459b7c05792841','GradeCell');
INSERT INTO "base_cell" VALUES('79556d08b0a24e11bb8dbacc19a17281','total-answer','cb8350dbed1d4baeb0459b7c05792841','SolutionCell');
INSERT INTO "base_cell" VALUES('61b4d0c03e474499a038e5e44aa1c802','double-answer','cb8350dbed1d4baeb0459b7c05792841','SolutionCell');
INSERT INTO "base_cell" VALUES('101312ecd86a4921b8d8cc326ade3120','powers-answer','cb8350dbed1d4baeb0459b7c05792841','SolutionCell');
INSERT INTO "base_cell" VALUES('c0bcca1ad75a4cda88d428d96f63cbe5','why','cb8350dbed1d4baeb0459b7c05792841','SolutionCell');
CREATE TABLE comment (
	id VARCHAR(32) NOT NULL, 
	notebook_id VARCHAR(32), 
	cell_id VARCHAR(32), 
	auto_comment TEXT, 
	manual_comment TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (cell_id, notebook_id), 
	FOREIGN KEY(notebook_id) REFERENCES submitted_notebook (id), 
	FOREIGN KEY(cell_id) REFERENCES base_cell (id)
);
INSERT INTO "comment" VALUES('91fe41f4f114422dbdaa713db5277fd0','66c7c5781474448e9ae9ffa5c3bc3c2b','79556d08b0a24e11bb8dbacc19a17281','',NULL);
INSERT INTO "comment" VALUES('04eaea40a418430cbe3e886ae4c349ae','66c7c5781474448e9ae9ffa5c3bc3c2b','61b4d0c03e474499a038e5e44aa1c802','',NULL);
INSERT INTO "comment" VALUES('90b0d97c5d4f49b49278886b662702e9','66c7c5781474448e9ae9ffa5c3bc3c2b','101312ecd86a4921b8d8cc326ade3120','Look again at entry 2.',NULL);
INSERT INTO "comment" VALUES('1a78b4edea9f483993e609d949e14756','66c7c5781474448e9ae9ffa5c3bc3c2b','c0bcca1ad75a4cda88d428d96f63cbe5',NULL,NULL);
CREATE TABLE course (
	id VARCHAR(128) NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (id)
);
INSERT INTO "course" VALUES('reliability');
INSERT INTO "course" VALUES('default_course');
CREATE TABLE grade (
	id VARCHAR(32) NOT NULL, 
	notebook_id VARCHAR(32), 
	cell_id VARCHAR(32), 
	auto_score FLOAT, 
	manual_score FLOAT, 
	extra_credit FLOAT, 
	needs_manual_grade BOOLEAN NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (cell_id, notebook_id), 
	FOREIGN KEY(notebook_id) REFERENCES submitted_notebook (id), 
	FOREIGN KEY(cell_id) REFERENCES base_cell (id)
);
INSERT INTO "grade" VALUES('e43bd65163e842ecb2fad3d2758f5c91','66c7c5781474448e9ae9ffa5c3bc3c2b','56a832faef9249f79cfcd84770045fec',2.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('4df6116b251c49778979a32199f95928','66c7c5781474448e9ae9ffa5c3bc3c2b','deb8a57808c34b5694f2a843d8a40549',3.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('d760a9f05beb4593820e3527c5762344','66c7c5781474448e9ae9ffa5c3bc3c2b','fc8eb469614741cd8bbfe774b6fa6928',2.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('5afc3250b2604554985d2140027addbd','66c7c5781474448e9ae9ffa5c3bc3c2b','45ec84f59a164144a47ac4c5300caf4e',NULL,0.5,NULL,1);
CREATE TABLE grade_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "grade_cells" VALUES('56a832faef9249f79cfcd84770045fec',2.0,'code');
INSERT INTO "grade_cells" VALUES('deb8a57808c34b5694f2a843d8a40549',3.0,'code');
INSERT INTO "grade_cells" VALUES('fc8eb469614741cd8bbfe774b6fa6928',4.0,'code');
INSERT INTO "grade_cells" VALUES('45ec84f59a164144a47ac4c5300caf4e',1.0,'markdown');
CREATE TABLE notebook (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	assignment_id VARCHAR(32), 
	kernelspec VARCHAR(1024), 
	PRIMARY KEY (id), 
	UNIQUE (name, assignment_id), 
	FOREIGN KEY(assignment_id) REFERENCES assignment (id)
);
INSERT INTO "notebook" VALUES('cb8350dbed1d4baeb0459b7c05792841','T1-tiny','de55b443dd8748729307b6bd3c2d1e61','{"display_name": "Python 3", "language": "python", "name": "python3"}');
CREATE TABLE solution_cells (
	id VARCHAR(32) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "solution_cells" VALUES('79556d08b0a24e11bb8dbacc19a17281');
INSERT INTO "solution_cells" VALUES('61b4d0c03e474499a038e5e44aa1c802');
INSERT INTO "solution_cells" VALUES('101312ecd86a4921b8d8cc326ade3120');
INSERT INTO "solution_cells" VALUES('c0bcca1ad75a4cda88d428d96f63cbe5');
CREATE TABLE source_cell (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	locked BOOLEAN NOT NULL, 
	source TEXT, 
	checksum VARCHAR(128), 
	notebook_id VARCHAR(32), 
	PRIMARY KEY (id), 
	UNIQUE (name, notebook_id), 
	FOREIGN KEY(notebook_id) REFERENCES notebook (id)
);
INSERT INTO "source_cell" VALUES('2a7a6948554d4ba996ecbda3ff75f179','setup','code',1,'import math

import numpy as np
import sympy as sp

import relteach as rt
import relteach.notebook

relteach.notebook.begin("T1", student=STUDENT, own_tasks=True)','c2efddcda0019dc2798fbd029c19ab4a','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('01cf761e27074c41b3697066604b71df','total-statement','code',1,'task1 = relteach.notebook.show("total")','cf5a58cd23e073b56933f3eb45590bfd','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('bb0df4444a7640b38b043cd697eefa54','total-answer','code',0,'# Your answer goes in `total`.
pass  # replace this line with your answer','3ce0a8ac6e63a269325cc549581278bf','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('8f9ca37c781346aa990dc8dbf5787743','total','code',1,'relteach.notebook.check("total")','16d0718b1a48372e91e7b899b9aac4e2','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('f616ad210d834440b6380a27c98f2c41','double-statement','code',1,'task2 = relteach.notebook.show("double")','d20e11baaeb22ef8c75822b7c53a3fa4','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('1aa6536e1651403c95bdeeb70d71ba51','double-answer','code',0,'# Your answer goes in `double`.
def double(x):
    pass  # replace this line with your answer','0ad0c5c2b80042577d827cda25e3a091','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('41cd43fcb54c4859b59fba4d72bae79e','double','code',1,'relteach.notebook.check("double")','785c65104a2b4b8e26ac9a82ce8cbe50','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('36139e3ba8924d81946b43c507410518','powers-statement','code',1,'task3 = relteach.notebook.show("powers")','eca59af6af80085cc209a18df7ec36ee','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('6179e1a200494fffa1c8f04d4d29a23d','powers-answer','code',0,'# Your answer goes in `powers`.
pass  # replace this line with your answer','d1299425801d0ab9cdc09bdf7b31b227','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('3a658e22227340f9801b873fbebcc3d8','powers','code',1,'relteach.notebook.check("powers")','85669058c2546961ad479f1faf19efb7','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('7ad7cd33ba7745bebd7bd7ff394096f1','why-statement','code',1,'task4 = relteach.notebook.show("why")','e7090b77fdf5d0fd1c2afb9e818aa7a7','cb8350dbed1d4baeb0459b7c05792841');
INSERT INTO "source_cell" VALUES('fdda833e17e345e29287915357c5094d','why','markdown',0,'YOUR ANSWER HERE','07e591c1be902671db27cce6ed9dcbd1','cb8350dbed1d4baeb0459b7c05792841');
CREATE TABLE student (
	id VARCHAR(128) NOT NULL, 
	first_name VARCHAR(128), 
	last_name VARCHAR(128), 
	email VARCHAR(128), 
	lms_user_id VARCHAR(128), 
	PRIMARY KEY (id)
);
INSERT INTO "student" VALUES('ana',NULL,NULL,NULL,NULL);
CREATE TABLE submitted_assignment (
	id VARCHAR(32) NOT NULL, 
	assignment_id VARCHAR(32), 
	student_id VARCHAR(128), 
	timestamp DATETIME, 
	extension DATETIME, 
	PRIMARY KEY (id), 
	UNIQUE (assignment_id, student_id), 
	FOREIGN KEY(assignment_id) REFERENCES assignment (id), 
	FOREIGN KEY(student_id) REFERENCES student (id)
);
INSERT INTO "submitted_assignment" VALUES('ef9178eaeed641dd9db760be5b8515a8','de55b443dd8748729307b6bd3c2d1e61','ana',NULL,NULL);
CREATE TABLE submitted_notebook (
	id VARCHAR(32) NOT NULL, 
	assignment_id VARCHAR(32), 
	notebook_id VARCHAR(32), 
	flagged BOOLEAN, 
	late_submission_penalty FLOAT, 
	PRIMARY KEY (id), 
	UNIQUE (notebook_id, assignment_id), 
	FOREIGN KEY(assignment_id) REFERENCES submitted_assignment (id), 
	FOREIGN KEY(notebook_id) REFERENCES notebook (id)
);
INSERT INTO "submitted_notebook" VALUES('66c7c5781474448e9ae9ffa5c3bc3c2b','ef9178eaeed641dd9db760be5b8515a8','cb8350dbed1d4baeb0459b7c05792841',0,NULL);
CREATE TABLE task_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
COMMIT;
