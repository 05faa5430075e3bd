import type { Shape } from './shape.js';

/** The tables of `pg_catalog` in PostgreSQL 15. */
// prettier-ignore
export const TABLE_SHAPES: readonly Shape[] = [
  [2600, 'pg_aggregate', `aggfnoid:regproc aggkind:char aggnumdirectargs:int2 aggtransfn:regproc aggfinalfn:regproc
    aggcombinefn:regproc aggserialfn:regproc aggdeserialfn:regproc aggmtransfn:regproc aggminvtransfn:regproc
    aggmfinalfn:regproc aggfinalextra:bool aggmfinalextra:bool aggfinalmodify:char aggmfinalmodify:char aggsortop
    aggtranstype aggtransspace:int4 aggmtranstype aggmtransspace:int4 agginitval:text aggminitval:text`],
  [2601, 'pg_am', `oid amname:name amhandler:regproc amtype:char`],
  [2602, 'pg_amop', `oid amopfamily amoplefttype amoprighttype amopstrategy:int2 amoppurpose:char amopopr amopmethod
    amopsortfamily`],
  [2603, 'pg_amproc', `oid amprocfamily amproclefttype amprocrighttype amprocnum:int2 amproc:regproc`],
  [2604, 'pg_attrdef', `oid adrelid adnum:int2 adbin:pg_node_tree`],
  [1249, 'pg_attribute', `attrelid attname:name atttypid attstattarget:int4 attlen:int2 attnum:int2 attndims:int4
    attcacheoff:int4 atttypmod:int4 attbyval:bool attalign:char attstorage:char attcompression:char attnotnull:bool
    atthasdef:bool atthasmissing:bool attidentity:char attgenerated:char attisdropped:bool attislocal:bool
    attinhcount:int4 attcollation attacl:_aclitem attoptions:_text attfdwoptions:_text attmissingval:anyarray`],
  [1261, 'pg_auth_members', `roleid member grantor admin_option:bool`],
  [1260, 'pg_authid', `oid rolname:name rolsuper:bool rolinherit:bool rolcreaterole:bool rolcreatedb:bool
    rolcanlogin:bool rolreplication:bool rolbypassrls:bool rolconnlimit:int4 rolpassword:text
    rolvaliduntil:timestamptz`],
  [2605, 'pg_cast', `oid castsource casttarget castfunc castcontext:char castmethod:char`],
  [1259, 'pg_class', `oid relname:name relnamespace reltype reloftype relowner relam relfilenode reltablespace
    relpages:int4 reltuples:float4 relallvisible:int4 reltoastrelid relhasindex:bool relisshared:bool
    relpersistence:char relkind:char relnatts:int2 relchecks:int2 relhasrules:bool relhastriggers:bool
    relhassubclass:bool relrowsecurity:bool relforcerowsecurity:bool relispopulated:bool relreplident:char
    relispartition:bool relrewrite relfrozenxid:xid relminmxid:xid relacl:_aclitem reloptions:_text
    relpartbound:pg_node_tree`],
  [3456, 'pg_collation', `oid collname:name collnamespace collowner collprovider:char collisdeterministic:bool
    collencoding:int4 collcollate:text collctype:text colliculocale:text collversion:text`],
  [2606, 'pg_constraint', `oid conname:name connamespace contype:char condeferrable:bool condeferred:bool
    convalidated:bool conrelid contypid conindid conparentid confrelid confupdtype:char confdeltype:char
    confmatchtype:char conislocal:bool coninhcount:int4 connoinherit:bool conkey:_int2 confkey:_int2 conpfeqop:_oid
    conppeqop:_oid conffeqop:_oid confdelsetcols:_int2 conexclop:_oid conbin:pg_node_tree`],
  [2607, 'pg_conversion', `oid conname:name connamespace conowner conforencoding:int4 contoencoding:int4 conproc:regproc
    condefault:bool`],
  [1262, 'pg_database', `oid datname:name datdba encoding:int4 datlocprovider:char datistemplate:bool datallowconn:bool
    datconnlimit:int4 datfrozenxid:xid datminmxid:xid dattablespace datcollate:text datctype:text daticulocale:text
    datcollversion:text datacl:_aclitem`],
  [2964, 'pg_db_role_setting', `setdatabase setrole setconfig:_text`],
  [826, 'pg_default_acl', `oid defaclrole defaclnamespace defaclobjtype:char defaclacl:_aclitem`],
  [2608, 'pg_depend', `classid objid objsubid:int4 refclassid refobjid refobjsubid:int4 deptype:char`],
  [2609, 'pg_description', `objoid classoid objsubid:int4 description:text`],
  [3501, 'pg_enum', `oid enumtypid enumsortorder:float4 enumlabel:name`],
  [3466, 'pg_event_trigger', `oid evtname:name evtevent:name evtowner evtfoid evtenabled:char evttags:_text`],
  [3079, 'pg_extension', `oid extname:name extowner extnamespace extrelocatable:bool extversion:text extconfig:_oid
    extcondition:_text`],
  [2328, 'pg_foreign_data_wrapper', `oid fdwname:name fdwowner fdwhandler fdwvalidator fdwacl:_aclitem
    fdwoptions:_text`],
  [1417, 'pg_foreign_server', `oid srvname:name srvowner srvfdw srvtype:text srvversion:text srvacl:_aclitem
    srvoptions:_text`],
  [3118, 'pg_foreign_table', `ftrelid ftserver ftoptions:_text`],
  [2610, 'pg_index', `indexrelid indrelid indnatts:int2 indnkeyatts:int2 indisunique:bool indnullsnotdistinct:bool
    indisprimary:bool indisexclusion:bool indimmediate:bool indisclustered:bool indisvalid:bool indcheckxmin:bool
    indisready:bool indislive:bool indisreplident:bool indkey:int2vector indcollation:oidvector indclass:oidvector
    indoption:int2vector indexprs:pg_node_tree indpred:pg_node_tree`],
  [2611, 'pg_inherits', `inhrelid inhparent inhseqno:int4 inhdetachpending:bool`],
  [3394, 'pg_init_privs', `objoid classoid objsubid:int4 privtype:char initprivs:_aclitem`],
  [2612, 'pg_language', `oid lanname:name lanowner lanispl:bool lanpltrusted:bool lanplcallfoid laninline lanvalidator
    lanacl:_aclitem`],
  [2613, 'pg_largeobject', `loid pageno:int4 data:bytea`],
  [2995, 'pg_largeobject_metadata', `oid lomowner lomacl:_aclitem`],
  [2615, 'pg_namespace', `oid nspname:name nspowner nspacl:_aclitem`],
  [2616, 'pg_opclass', `oid opcmethod opcname:name opcnamespace opcowner opcfamily opcintype opcdefault:bool
    opckeytype`],
  [2617, 'pg_operator', `oid oprname:name oprnamespace oprowner oprkind:char oprcanmerge:bool oprcanhash:bool oprleft
    oprright oprresult oprcom oprnegate oprcode:regproc oprrest:regproc oprjoin:regproc`],
  [2753, 'pg_opfamily', `oid opfmethod opfname:name opfnamespace opfowner`],
  [6243, 'pg_parameter_acl', `oid parname:text paracl:_aclitem`],
  [3350, 'pg_partitioned_table', `partrelid partstrat:char partnatts:int2 partdefid partattrs:int2vector
    partclass:oidvector partcollation:oidvector partexprs:pg_node_tree`],
  [3256, 'pg_policy', `oid polname:name polrelid polcmd:char polpermissive:bool polroles:_oid polqual:pg_node_tree
    polwithcheck:pg_node_tree`],
  [1255, 'pg_proc', `oid proname:name pronamespace proowner prolang procost:float4 prorows:float4 provariadic
    prosupport:regproc prokind:char prosecdef:bool proleakproof:bool proisstrict:bool proretset:bool provolatile:char
    proparallel:char pronargs:int2 pronargdefaults:int2 prorettype proargtypes:oidvector proallargtypes:_oid
    proargmodes:_char proargnames:_text proargdefaults:pg_node_tree protrftypes:_oid prosrc:text probin:text
    prosqlbody:pg_node_tree proconfig:_text proacl:_aclitem`],
  [6104, 'pg_publication', `oid pubname:name pubowner puballtables:bool pubinsert:bool pubupdate:bool pubdelete:bool
    pubtruncate:bool pubviaroot:bool`],
  [6237, 'pg_publication_namespace', `oid pnpubid pnnspid`],
  [6106, 'pg_publication_rel', `oid prpubid prrelid prqual:pg_node_tree prattrs:int2vector`],
  [3541, 'pg_range', `rngtypid rngsubtype rngmultitypid rngcollation rngsubopc rngcanonical:regproc
    rngsubdiff:regproc`],
  [6000, 'pg_replication_origin', `roident roname:text`],
  [2618, 'pg_rewrite', `oid rulename:name ev_class ev_type:char ev_enabled:char is_instead:bool ev_qual:pg_node_tree
    ev_action:pg_node_tree`],
  [3596, 'pg_seclabel', `objoid classoid objsubid:int4 provider:text label:text`],
  [2224, 'pg_sequence', `seqrelid seqtypid seqstart:int8 seqincrement:int8 seqmax:int8 seqmin:int8 seqcache:int8
    seqcycle:bool`],
  [1214, 'pg_shdepend', `dbid classid objid objsubid:int4 refclassid refobjid deptype:char`],
  [2396, 'pg_shdescription', `objoid classoid description:text`],
  [3592, 'pg_shseclabel', `objoid classoid provider:text label:text`],
  [2619, 'pg_statistic', `starelid staattnum:int2 stainherit:bool stanullfrac:float4 stawidth:int4 stadistinct:float4
    stakind1:int2 stakind2:int2 stakind3:int2 stakind4:int2 stakind5:int2 staop1 staop2 staop3 staop4 staop5 stacoll1
    stacoll2 stacoll3 stacoll4 stacoll5 stanumbers1:_float4 stanumbers2:_float4 stanumbers3:_float4 stanumbers4:_float4
    stanumbers5:_float4 stavalues1:anyarray stavalues2:anyarray stavalues3:anyarray stavalues4:anyarray
    stavalues5:anyarray`],
  [3381, 'pg_statistic_ext', `oid stxrelid stxname:name stxnamespace stxowner stxstattarget:int4 stxkeys:int2vector
    stxkind:_char stxexprs:pg_node_tree`],
  [3429, 'pg_statistic_ext_data', `stxoid stxdinherit:bool stxdndistinct:pg_ndistinct stxddependencies:pg_dependencies
    stxdmcv:pg_mcv_list stxdexpr:anyarray`],
  [6100, 'pg_subscription', `oid subdbid subskiplsn:pg_lsn subname:name subowner subenabled:bool subbinary:bool
    substream:bool subtwophasestate:char subdisableonerr:bool subconninfo:text subslotname:name subsynccommit:text
    subpublications:_text`],
  [6102, 'pg_subscription_rel', `srsubid srrelid srsubstate:char srsublsn:pg_lsn`],
  [1213, 'pg_tablespace', `oid spcname:name spcowner spcacl:_aclitem spcoptions:_text`],
  [3576, 'pg_transform', `oid trftype trflang trffromsql:regproc trftosql:regproc`],
  [2620, 'pg_trigger', `oid tgrelid tgparentid tgname:name tgfoid tgtype:int2 tgenabled:char tgisinternal:bool
    tgconstrrelid tgconstrindid tgconstraint tgdeferrable:bool tginitdeferred:bool tgnargs:int2 tgattr:int2vector
    tgargs:bytea tgqual:pg_node_tree tgoldtable:name tgnewtable:name`],
  [3602, 'pg_ts_config', `oid cfgname:name cfgnamespace cfgowner cfgparser`],
  [3603, 'pg_ts_config_map', `mapcfg maptokentype:int4 mapseqno:int4 mapdict`],
  [3600, 'pg_ts_dict', `oid dictname:name dictnamespace dictowner dicttemplate dictinitoption:text`],
  [3601, 'pg_ts_parser', `oid prsname:name prsnamespace prsstart:regproc prstoken:regproc prsend:regproc
    prsheadline:regproc prslextype:regproc`],
  [3764, 'pg_ts_template', `oid tmplname:name tmplnamespace tmplinit:regproc tmpllexize:regproc`],
  [1247, 'pg_type', `oid typname:name typnamespace typowner typlen:int2 typbyval:bool typtype:char typcategory:char
    typispreferred:bool typisdefined:bool typdelim:char typrelid typsubscript:regproc typelem typarray typinput:regproc
    typoutput:regproc typreceive:regproc typsend:regproc typmodin:regproc typmodout:regproc typanalyze:regproc
    typalign:char typstorage:char typnotnull:bool typbasetype typtypmod:int4 typndims:int4 typcollation
    typdefaultbin:pg_node_tree typdefault:text typacl:_aclitem`],
  [1418, 'pg_user_mapping', `oid umuser umserver umoptions:_text`],
];
