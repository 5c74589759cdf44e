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
INSERT INTO "assignment" VALUES('86522c99bb814d8aa6d26391c733fa2f','T1','2025-03-01 23:00:00.000000','reliability');
CREATE TABLE base_cell (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	notebook_id VARCHAR(32) NOT NULL, 
	type VARCHAR(50), 
	PRIMARY KEY (id), 
	UNIQUE (name, notebook_id, type), 
	FOREIGN KEY(notebook_id) REFERENCES notebook (id)
);
INSERT INTO "base_cell" VALUES('6dd8221431ad4dcdbb06b885e261b31f','total','42d0f27add48405982d80439e70138c7','GradeCell');
INSERT INTO "base_cell" VALUES('dc7fc13eafc646978aec84795a8770f3','double','42d0f27add48405982d80439e70138c7','GradeCell');
INSERT INTO "base_cell" VALUES('5270f132b5ed4c9a9e539be1d92e9899','powers','42d0f27add48405982d80439e70138c7','GradeCell');
INSERT INTO "base_cell" VALUES('c8c68e2426114428bbdf43f22981f21e','why','42d0f27add48405982d80439e70138c7','GradeCell');
INSERT INTO "base_cell" VALUES('0d1e6fc64dfe405e835c8d42c33d9575','total-answer','42d0f27add48405982d80439e70138c7','SolutionCell');
INSERT INTO "base_cell" VALUES('6c3a43aa1dde48c8b32bdb81fe59282e','double-answer','42d0f27add48405982d80439e70138c7','SolutionCell');
INSERT INTO "base_cell" VALUES('d3e059f9b8ec4f3fafb5591139d8f916','powers-answer','42d0f27add48405982d80439e70138c7','SolutionCell');
INSERT INTO "base_cell" VALUES('04f2232878d54b98b6b10ae8a8875185','why','42d0f27add48405982d80439e70138c7','SolutionCell');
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
INSERT INTO "comment" VALUES('e85f306e856343cf956b010b78be0ceb','b5b8427541c54b7cae44f00bef5f0f69','0d1e6fc64dfe405e835c8d42c33d9575','',NULL);
INSERT INTO "comment" VALUES('dacde0a817a24eec82b975227d3b5fb2','b5b8427541c54b7cae44f00bef5f0f69','6c3a43aa1dde48c8b32bdb81fe59282e','',NULL);
INSERT INTO "comment" VALUES('21e33cec72d948baa9f2b0658293dafa','b5b8427541c54b7cae44f00bef5f0f69','d3e059f9b8ec4f3fafb5591139d8f916','',NULL);
INSERT INTO "comment" VALUES('d221e4d57d8f4ce9a64c4f99125679eb','b5b8427541c54b7cae44f00bef5f0f69','04f2232878d54b98b6b10ae8a8875185',NULL,'Good.');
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
INSERT INTO "grade" VALUES('b73b8261cde64924a194ac03256a44c5','b5b8427541c54b7cae44f00bef5f0f69','6dd8221431ad4dcdbb06b885e261b31f',2.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('3900104a79df4066aaea17009a780bae','b5b8427541c54b7cae44f00bef5f0f69','dc7fc13eafc646978aec84795a8770f3',3.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('29757c2111a3454abc9b892b6801c8c0','b5b8427541c54b7cae44f00bef5f0f69','5270f132b5ed4c9a9e539be1d92e9899',4.0,NULL,NULL,0);
INSERT INTO "grade" VALUES('5df63878ca264ccf8c930d05975bf04e','b5b8427541c54b7cae44f00bef5f0f69','c8c68e2426114428bbdf43f22981f21e',NULL,1.0,NULL,0);
CREATE TABLE grade_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "grade_cells" VALUES('6dd8221431ad4dcdbb06b885e261b31f',2.0,'code');
INSERT INTO "grade_cells" VALUES('dc7fc13eafc646978aec84795a8770f3',3.0,'code');
INSERT INTO "grade_cells" VALUES('5270f132b5ed4c9a9e539be1d92e9899',4.0,'code');
INSERT INTO "grade_cells" VALUES('c8c68e2426114428bbdf43f22981f21e',1.0,'markdown');
CREATE TABLE notebook (
	id VARCHAR(32) NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	assignment_id VARCHAR(32), 
	kernelspec VARCHAR(1024), 
	PRIMARY KEY (id), 
	UNIQUE (name, assignment_id), 
	FOREIGN KEY(assignment_id) REFERENCES assignment (id)
);
INSERT INTO "notebook" VALUES('42d0f27add48405982d80439e70138c7','T1-tiny','86522c99bb814d8aa6d26391c733fa2f','{"display_name": "Python 3", "language": "python", "name": "python3"}');
CREATE TABLE solution_cells (
	id VARCHAR(32) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
INSERT INTO "solution_cells" VALUES('0d1e6fc64dfe405e835c8d42c33d9575');
INSERT INTO "solution_cells" VALUES('6c3a43aa1dde48c8b32bdb81fe59282e');
INSERT INTO "solution_cells" VALUES('d3e059f9b8ec4f3fafb5591139d8f916');
INSERT INTO "solution_cells" VALUES('04f2232878d54b98b6b10ae8a8875185');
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
INSERT INTO "source_cell" VALUES('fe4970a3c586488f82401eac83bc1e76','setup','code',1,'import math

import numpy as np
import sympy as sp

import relteach as rt
import relteach.notebook

relteach.notebook.begin("T1", student=STUDENT, own_tasks=True)','c2efddcda0019dc2798fbd029c19ab4a','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('bda350f250dd40f18e3d67ce1a42ffbe','total-statement','code',1,'task1 = relteach.notebook.show("total")','cf5a58cd23e073b56933f3eb45590bfd','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('aa588aef427d4d109c63962f7fee21a9','total-answer','code',0,'# Your answer goes in `total`.
pass  # replace this line with your answer','3ce0a8ac6e63a269325cc549581278bf','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('1bbc51770251475fa6a4f3e93a98ac31','total','code',1,'relteach.notebook.check("total")','16d0718b1a48372e91e7b899b9aac4e2','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('2bdca7f73f354fb0822875741724e8d2','double-statement','code',1,'task2 = relteach.notebook.show("double")','d20e11baaeb22ef8c75822b7c53a3fa4','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('54ec08d160a0416bb2c0326c5b9eca4b','double-answer','code',0,'# Your answer goes in `double`.
def double(x):
    pass  # replace this line with your answer','0ad0c5c2b80042577d827cda25e3a091','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('eca10663900043c8b51097833575cef3','double','code',1,'relteach.notebook.check("double")','785c65104a2b4b8e26ac9a82ce8cbe50','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('76ab6a51c9d34bc5a7653a1b519d74c4','powers-statement','code',1,'task3 = relteach.notebook.show("powers")','eca59af6af80085cc209a18df7ec36ee','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('63924999cbe943a688aa59c764950925','powers-answer','code',0,'# Your answer goes in `powers`.
pass  # replace this line with your answer','d1299425801d0ab9cdc09bdf7b31b227','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('caabb837a3ee48489b674ffde6713c83','powers','code',1,'relteach.notebook.check("powers")','85669058c2546961ad479f1faf19efb7','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('63ea824331024c9fa2693574e0709485','why-statement','code',1,'task4 = relteach.notebook.show("why")','e7090b77fdf5d0fd1c2afb9e818aa7a7','42d0f27add48405982d80439e70138c7');
INSERT INTO "source_cell" VALUES('4de73ecd95fa484f85caf434efc67643','why','markdown',0,'YOUR ANSWER HERE','07e591c1be902671db27cce6ed9dcbd1','42d0f27add48405982d80439e70138c7');
CREATE TABLE student (
	id VARCHAR(128) NOT NULL, 
	first_name VARCHAR(128), 
	last_name VARCHAR(128), 
	email VARCHAR(128), 
	lms_user_id VARCHAR(128), 
	PRIMARY KEY (id)
);
INSERT INTO "student" VALUES('s1','','Simulated Número Uno','s1@example.edu',NULL);
INSERT INTO "student" VALUES('s2','','Simulated Two','s2@example.edu',NULL);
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
INSERT INTO "submitted_assignment" VALUES('a61b01d2cdb1476d8f7e48488ff7bb39','86522c99bb814d8aa6d26391c733fa2f','s1','2025-03-02 09:15:00.000000',NULL);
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
INSERT INTO "submitted_notebook" VALUES('b5b8427541c54b7cae44f00bef5f0f69','a61b01d2cdb1476d8f7e48488ff7bb39','42d0f27add48405982d80439e70138c7',0,0.9);
CREATE TABLE task_cells (
	id VARCHAR(32) NOT NULL, 
	max_score FLOAT NOT NULL, 
	cell_type VARCHAR(8) NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(id) REFERENCES base_cell (id)
);
COMMIT;
