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
INSERT INTO "assignment" VALUES('0987c2f5a7314f77871fc022a69d4894','T1',NULL,'reliability');
CREATE TABLE base_cell (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	notebook_id VARCHAR(32) NOT NULL, 
	type VARCHAR(50), 
	PRIMARY KEY (id), 
	UNIQUE (name, notebook_id, type), 
	FOREIGN KEY(notebook_id) REFERENCES notebook (id)
);
INSERT INTO "base_cell" VALUES('397b9a13f8304014be978fc65d04e9a1','total','d04494d390e346c78e68ea9b68d178cc','GradeCell');
INSERT INTO "base_cell" VALUES('c39b0a45930c466eb7ba39a7b8d29283','double','d04494d390e346c78e68ea9b68d178cc','GradeCell');
INSERT INTO "base_cell" VALUES('98bc7ce5996e46d5b49ae939ecb4d852','powers','d04494d390e346c78e68ea9b68d178cc','GradeCell');
INSERT INTO "base_cell" VALUES('d07be966659947b5a83e76d723932446','why','d04494d390e346c78e68ea9b68d178cc','GradeCell');
INSERT INTO "base_cell" VALUES('5ee005335fd640b9a10026e8a2f7d67b','total-answer','d04494d390e346c78e68ea9b68d178cc','SolutionCell');
INSERT INTO "base_cell" VALUES('fad724e899064d4ebb22c31e5790001a','double-answer','d04494d390e346c78e68ea9b68d178cc','SolutionCell');
INSERT INTO "base_cell" VALUES('ecfd3e3d34f2483aa828f0325d8e9d18','powers-answer','d04494d390e346c78e68ea9b68d178cc','SolutionCell');
INSERT INTO "base_cell" VALUES('d6c5c09c05b34d928dc8859ec15e0e0b','why','d04494d390e346c78e68ea9b68d178cc','SolutionCell');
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
INSERT INTO "comment" VALUES('0e82e9caf09a4fd3916c043a977d4685','9715f4a3445e42b9a912285c19fff500','5ee005335fd640b9a10026e8a2f7d67b','',NULL);
INSERT INTO "comment" VALUES('66a2762efc1b484eb162b1d75d41b854','9715f4a3445e42b9a912285c19fff500','fad724e899064d4ebb22c31e5790001a','',NULL);
INSERT INTO "comment" VALUES('dbcec72ec27c4075b2bf7386685616a4','9715f4a3445e42b9a912285c19fff500','ecfd3e3d34f2483aa828f0325d8e9d18','Look again at index 1.',NULL);
INSERT INTO "comment" VALUES('1fa3b135dca44253897948f4d15263ff','9715f4a3445e42b9a912285c19fff500','d6c5c09c05b34d928dc8859ec15e0e0b',NULL,NULL);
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
INSERT INTO "grade" VALUES('5cc630577ee94c84a8367d29702ae04c','9715f4a3445e42b9a912285c19fff500','397b9a13f8304014be978fc65d04e9a1',2.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('3ddd0925c62648418ca4ab41981f4ac7','9715f4a3445e42b9a912285c19fff500','c39b0a45930c466eb7ba39a7b8d29283',3.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('84df55f6ea8640529cd3e648211d0468','9715f4a3445e42b9a912285c19fff500','98bc7ce5996e46d5b49ae939ecb4d852',2.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('a56f9b90c3274bf78c56c2dd5eb0ae35','9715f4a3445e42b9a912285c19fff500','d07be966659947b5a83e76d723932446',NULL,0.5,NULL,1);
CREATE TABLE grade_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "grade_cells" VALUES('397b9a13f8304014be978fc65d04e9a1',2.0,'code');
INSERT INTO "grade_cells" VALUES('c39b0a45930c466eb7ba39a7b8d29283',3.0,'code');
INSERT INTO "grade_cells" VALUES('98bc7ce5996e46d5b49ae939ecb4d852',4.0,'code');
INSERT INTO "grade_cells" VALUES('d07be966659947b5a83e76d723932446',1.0,'markdown');
CREATE TABLE notebook (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	assignment_id VARCHAR(32), 
	kernelspec VARCHAR(1024), 
	PRIMARY KEY (id), 
	UNIQUE (name, assignment_id), 
	FOREIGN KEY(assignment_id) REFERENCES assignment (id)
);
INSERT INTO "notebook" VALUES('d04494d390e346c78e68ea9b68d178cc','T1-tiny','0987c2f5a7314f77871fc022a69d4894','{"display_name": "Python 3", "language": "python", "name": "python3"}');
CREATE TABLE solution_cells (
	id VARCHAR(32) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "solution_cells" VALUES('5ee005335fd640b9a10026e8a2f7d67b');
INSERT INTO "solution_cells" VALUES('fad724e899064d4ebb22c31e5790001a');
INSERT INTO "solution_cells" VALUES('ecfd3e3d34f2483aa828f0325d8e9d18');
INSERT INTO "solution_cells" VALUES('d6c5c09c05b34d928dc8859ec15e0e0b');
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
INSERT INTO "source_cell" VALUES('e73a68cda46c4cc98d9324ba69c6dcfc','setup','code',1,'import math

import numpy as np
import sympy as sp

import relteach as rt
import relteach.notebook

relteach.notebook.begin("T1", student=STUDENT, own_tasks=True)','c2efddcda0019dc2798fbd029c19ab4a','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('abc22db9befb49109fb220fe60d09230','total-statement','code',1,'task1 = relteach.notebook.show("total")','cf5a58cd23e073b56933f3eb45590bfd','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('7fdf4fce40e64b7793553e511a27a204','total-answer','code',0,'# Your answer goes in `total`.
pass  # replace this line with your answer','3ce0a8ac6e63a269325cc549581278bf','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('67cf53a1262c4c97833c5bbe91717e79','total','code',1,'relteach.notebook.check("total")','16d0718b1a48372e91e7b899b9aac4e2','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('c5a1732920c84224ad3ed1a19460e94b','double-statement','code',1,'task2 = relteach.notebook.show("double")','d20e11baaeb22ef8c75822b7c53a3fa4','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('29e3c92c975a46de970e718ed4f477ce','double-answer','code',0,'# Your answer goes in `double`.
def double(x):
    pass  # replace this line with your answer','0ad0c5c2b80042577d827cda25e3a091','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('cd3540698cda422b8d4852450eb2214c','double','code',1,'relteach.notebook.check("double")','785c65104a2b4b8e26ac9a82ce8cbe50','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('981c8a3e10b541249986772207c66548','powers-statement','code',1,'task3 = relteach.notebook.show("powers")','eca59af6af80085cc209a18df7ec36ee','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('4c71deca982e406fb7fbd3e0e4788f9a','powers-answer','code',0,'# Your answer goes in `powers`.
pass  # replace this line with your answer','d1299425801d0ab9cdc09bdf7b31b227','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('329e7f7413b44ce4a6c611fbe786a303','powers','code',1,'relteach.notebook.check("powers")','85669058c2546961ad479f1faf19efb7','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('2876d60abbd14faeb402ca7dc17bf79c','why-statement','code',1,'task4 = relteach.notebook.show("why")','e7090b77fdf5d0fd1c2afb9e818aa7a7','d04494d390e346c78e68ea9b68d178cc');
INSERT INTO "source_cell" VALUES('b1857a053d0a45799b62af48870adcde','why','markdown',0,'YOUR ANSWER HERE','07e591c1be902671db27cce6ed9dcbd1','d04494d390e346c78e68ea9b68d178cc');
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
INSERT INTO "submitted_assignment" VALUES('ba66b66e05ee48f5a574633c79ce8889','0987c2f5a7314f77871fc022a69d4894','ana',NULL,NULL);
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
INSERT INTO "submitted_notebook" VALUES('9715f4a3445e42b9a912285c19fff500','ba66b66e05ee48f5a574633c79ce8889','d04494d390e346c78e68ea9b68d178cc',0,NULL);
CREATE TABLE task_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
COMMIT;
