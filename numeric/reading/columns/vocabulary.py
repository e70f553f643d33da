"""The words that engineers put over their columns. In a term, * stands for any letters and _ for a space or none."""

# Times and lives

UNITS_OF_TIME = "hr hrs hour hours sec secs seconds mins minutes day days weeks months years cycles km miles mileage"
MORE_UNITS_OF_TIME = (
    "wks yrs mos kcycles kilomet* kms odometer odo meter_reading revolutions revs operations actuations landings "
    "reversals stunden std tage tagen wochen monate jahre *zyklen lastwechsel *spiele schaltungen laufleistung "
    "heures jours semaines horas días dias semanas meses ciclos ore giorni cicli uren dagen timmar godzin* "
    "часы часов дней пробег цикл* 小时 天数 里程 循环 日数 サイクル"
)
PERIODS = "week month year quarter period interval cycle mile minute wk mo mis woche monat mois mes semaine semana"
TIME = (
    "time times life lives lifetime lifetimes duration ttf tbf runtime zeit temps tiempo tempo tsn tso csn uptime "
    "elapsed exit tenure dauer prüfdauer laufzeit betriebszeit durée duración duração durata vida czas tijd "
    "levensduur livslängd время 时间 時間 시간"
)
TO_FAILURE = "to_fail* until_fail* before_fail*"
LIFE = (
    "ttf lifetime lifetimes time_to_fail* time_to_event time_to_death time_in_service surv*_time survival follow_up "
    "futime life_span age_at_fail* age_at_removal lebensdauer standzeit ausfallzeit durée_de_vie наработка 寿命 수명"
)
AGE = "age alter edad idade età возраст 年龄 年齢"
TIMELY = f"{TIME} {AGE} {LIFE} {UNITS_OF_TIME} {MORE_UNITS_OF_TIME} downtime *dauer *stunden"
MEASURES_OF_TIME = f"{UNITS_OF_TIME} {MORE_UNITS_OF_TIME} {PERIODS} *stunden h s min d yr"  # in brackets after a name
USAGE = "nf min h shots starts endurance distance usage t_s"
MAY_BE_TIME = f"{USAGE} {PERIODS} *time *zeit"
ELAPSED = f"{LIFE} life duration elapsed run* operating hours *dauer laufzeit"  # and so not a time of day
# What times a job as well as a life.
CLOCKED = "time duration hours hrs h minutes min days total actual service dauer zeit stunden durée heures horas"
LOGARITHM = "ln lg log log10 log2 loge log10* logn logt lnt logtime loglife logcycles logarithm* sqrt"
# What makes a duration something other than the unit's life, even beside a status.
OTHER_DURATION = (
    "repair* down downtime outage lead response dwell soak ramp setup labor labour maintenance warranty rated design "
    "nominal expected predicted target planned remaining per mean avg average median mtbf mttf mttr delay shelf daily "
    "weekly monthly annual* yearly contract hours_day hrs_day km_day km_year miles_year burn_in hours_lost days_lost "
    "time_lost lost_time man_hours turnaround out_of_service rul ttr fail*_duration event_duration wait* idle travel "
    "overdue late restor* recover* fix to_next storage cure curing cycle_time time_of_day offline stoppage* interrupt* "
    "unavailab* resol* to_replace delivery shipping transit hours_stopped minutes_stopped reparatur* stillstand* "
    "ausfalldauer störung* wartung* garantie* réparation arrêt reparación reparo parada paro fermo riparazione "
    "stilstand przestoj* просто* ремонт* 停机 停止 修理"
)
ENDS_A_LIFE = "at_repair first_repair between_repairs to_claim at_claim warranty_claim shelf_life storage_life"
# Any one of these makes a time a life, whatever it is the life of.
SURELY_LIFE = (
    f"{LIFE} {TO_FAILURE} {ENDS_A_LIFE} life lives vida at_fail* between_fail* fail*_time* fail*_age cycles *zyklen "
    "ciclos cicli revolutions operations actuations to_breakdown breakdown_time at_replac* to_replacement"
)
IN_USE = (
    "operat* run* ran service serv use used usage engine flight flying flown power on_test cumulative accum* meter "
    "since install* new since_overhaul to_overhaul field working cutting driven travel*ed burn burning lasted "
    "exposure load fatigue stress on_wing betrieb* lauf* einsatz* nutzung* fonctionnement marche utilisation operaci* "
    "operaç* funcion* funzion* servicio uso pracy bedrijf* drift* работы эксплуатации 运行 工作 使用 稼働 運転 가동"
)
ENDING = "break crack* fractur* ruptur* leak* wear_out remov* bruch rotura censor* suspen* state"
# Words that say nothing of what a time measures, or of what a date begins.
FILLERS = (
    r"\d+ x\d+ \d+e\d+ \w test total observed obs recorded measured actual elapsed reading value data count number no "
    "num nr first last final end exact current calendar length thousand* million* kilo hundreds fu os the in on at of "
    "to or and until till before after between under from bis zum zur im der anzahl de du des en el la al do da di au "
    "avant jusqu hasta até fino nombre número до"
)
START = "start from lower left begin last_inspected last_inspection"
END = "end upper right stop"
START_NAMES = f"{START} l lower_bound time_from time_lower time_left von desde"
END_NAMES = f"{END} r to upper_bound time_to time_upper time_right bis hasta"
ENTRY = "entry entered truncation left_truncation truncated"
# What may mark the age at which watching began.
AT_FIRST = "initial prior previous install* purchase* acqui* enrol* baseline first_seen trunc* t0 fitted fitting"

# Statuses

FAILED = (
    "fail* death deaths dead died event events return* claim* broke* ausf* ausgefallen panne* défaill* fallo* falla* "
    "falha* avería* guast* awari* отказ* 故障 失效 고장"
)
SUSPENDED = (
    "suspen* cens censor censored censoring right_censored running survivor* survived run_outs withdraw* lost "
    "unfailed not_failed non_fail* zensiert* durchläufer censur* 删失 打ち切り"
)
FAILED_FLAG_NAMES = "failed fail failure"
SUSPENDED_FLAG_NAMES = "censored suspended running censoring"
VITAL_NAMES = "death dead died deceased alive survived"
STATUS_NAMES = "status event observed state censor cens outcome f_s f_or_s p_f pass_fail delta"
OUTCOME = (
    "reason* result* outcome* disposition* verdict fate remov* replac* action* motiv* motif* résultat* estado* "
    "event_type event_code cens censor* unit_state end_state final_state ended_by order_type wo_type work_type "
    "job_type maintenance_type état *grund *ergebnis* *befund* *zustand*"
)
FAILURE = "fail* ausfall* ausgefallen panne* défaillance* fallo falla falha* guasto"
MODE = f"{FAILURE} mode* cause* damage* mechanism* symptom* fault* defect* finding* observation *ursache*"
# What is said of a unit that has not failed, and of one that has.
SOUND = (
    "ok okay good intact sound pass passed serviceable io go incomplete stopped dnf healthy unbroken timeout "
    "accept* preventi* präventiv"
)
DAMAGED = (
    "fail* break* broke* crack* leak* worn wear* torn split burst blow* burn* fractur* ruptur* seiz* short* open "
    "fatigue corro* spall* pitt* jam* stuck nois* damage* fault* defe* dead bad poor reject* ng nok trip* shutdown "
    "loss *bruch *riss kap*t rotur* roto cass*"
)
# What else may tell how a unit fared, under a name as vague as "Type". So may any participle.
FARED = (
    r"\w\w*ed *ing *ado *ada *ido *ida *ato *ata *iert ge*t ge*en un* non* not no* fine whole held kept lit live* up "
    "down well normal like_new as_new complete exact* final partial lost sold sale scrap* correcti* routine emergency "
    "overhaul repair* replac* upgrade inspect* service maint* early late end* right left interval bon bien bueno bom "
    "gut heil"
)
EXCLUSION = "includ* exclud* exclusion valid invalid omit* outlier* ignore* discard* gültig"

# Numbers of units

COUNT = "count counts quantity qty anzahl stückzahl menge stück cantidad quantidade qtd qtde quantité qté aantal 数量"
COUNT_NAMES = f"{COUNT} n frequency freq number_in_state häufigkeit effectif frecuencia 台数 個数 количество"
NUMBER_OF = "no nr num number n nb nbr total of de nombre numero many how in"
THINGS = (
    "unit units item items part parts piece pieces pcs sample samples specimens devices components systems vehicles "
    "machines motors pumps valves bearings engines drives modules meters patients subjects cases observations obs "
    "state group teile einheiten geräte pièces unités unidades piezas peças pezzi"
)
COUNTING = f"{COUNT} {NUMBER_OF} {THINGS}"
SEVERAL = "units items parts pieces pcs number_in"
SEVERAL_FAILED = "failures deaths"
SEVERAL_SUSPENDED = "suspensions survivors run_outs right_censored"
HOW_MANY = f"{COUNT} no_of num_of number_of no_in number_in how_many units_with units_at"
MAY_COUNT = "amount weight weights wt w multiplicity occurrences replicates obs cells group_size sample_size *_units"
# Things that one unit has many of.
TALLIED = (
    "repair* error* restart* reset* retry sector* cell* blood pin* start* stop* power visit* service* particle* "
    "word* core* cylinder* layer* overhaul* alarm* trip* previous prior node* tumo* child* teeth turns poles "
    "order* per stock spare* lot_qty batch_qty"
)
AT_RISK = (
    "at_risk risk_set n_risk entering exposed under_risk in_service_at_start units_at_start number_at_start "
    "alive_at_start bestand à_risque en_riesgo em_risco"
)
SHIPPED = (
    "shipped ship shipments sold sales produced production built delivered installed volume population lot_size "
    "batch_size size fleet_size geliefert* verkauft* produziert* vendus livrés expédiés vendid* enviad* 出荷 出货 销量"
)
CUMULATIVE = "cum cumul* kumul* acumul*"

# Labels and measures

IDENTIFIER = (
    "id uid serial* s_n sn vin barcode rma zip postcode asset tag *nummer matricule série 序列号 编号 番号 номер"
)
NAMING = "no nr num number name code ref"
UNIT = (
    "unit item sample specimen part component device asset equipment machine system vehicle truck car bus aircraft "
    "engine motor pump valve bearing drive disk module meter turbine transformer compressor battery patient subject "
    "probe prüfling gerät einheit unidad unité"
)
PARTS = "lamp bulb fan belt gear gearbox blade relay switch sensor spring tyre tire filter generator tool seal product"
LABEL = (
    "index row unnamed obs code no nr num number name model lot batch group site plant line station position order "
    "ticket rank sex gender charge lote operator technician tech inspector engineer tester by owner customer supplier "
    "vendor manufacturer maker make brand type class design version revision rev variant series family material alloy "
    "coating finish lubrica* chemistry dealer night oil grease process method shift rig bench chamber fixture lab "
    "location region country city area zone depot fleet factory department team side axle colour color size shape "
    "treatment trt arm category cavity channel slot bin cell socket packaging fluid medium action priority severity "
    "condition* who initials person user crew stage grade environment application test run source oven furnace mold "
    "mould wafer board compound resin adhesive solder formulation recipe configuration config orientation mounting "
    "direction block replicate rep trial set subset rack bay lane room building route phase level style climate duty "
    "surface day season warranty mid* prüfstand prüfer bediener standort hersteller lieferant typ tipo werk gruppe "
    "los schicht linie werkstoff modell opérateur fournisseur groupe modèle matériau operador proveedor grupo modelo "
    "fabricante fornecedor turno"
)
LABELS = f"{LABEL} {UNIT} {PARTS} {TALLIED}"
SORTING = "type typ tipo class category condition*"  # which does not say what it sorts by
REMARK = "note* comment* remark* descri* detail* bemerkung* kommentar* remarque* observaci* 备注 備考"
JOB = "work_order wo wonum job ticket incident notification malfunction auftrag*"
METERED = "km kms kilomet* mile miles mileage odo* meter reading counter"
# What speeds up a life test.
STRESS = (
    "temp temps_c temperatur* température celsius kelvin humid* rh *feuchte volt* kv *spannung tension tensão current "
    "amps stress* strain load last charge_kn carga force pressure druck pression presión torque speed rpm amplitude "
    "vibration power dose температура напряжение 温度 电压 電圧 应力 応力"
)
STRESS_SYMBOLS = "kv mv kn mpa kpa psi ksi hz deg_c t_c t_k t_deg_c"
MEASURES = (
    "cost* price* kosten diameter thickness length width depth mass height altitude latitude longitude percent* pct "
    "rate probability"
)
UNITS_OF_STRESS = (
    "c f k v kv mv vdc vac a ma w kw n kn nm pa kpa mpa gpa psi ksi bar % rh %rh hz khz rpm g kg lb lbs lbf mm cm "
    "um μm db ohm $ € usd eur"
)
STRENGTH = "strength breaking breakdown rupture fracture burst festigkeit bruch*"
ESTIMATES = "survival surv reliability hazard"

# The labels of rows that sum up the others. A statistic may also be the name of a unit, as "Max" and "B10" may.
SUMMARY = (
    "total totals subtotal* grandtotal cumulative sum mean average avg median stdev stddev deviation "
    "variance mttf mtbf summe gesamt* mittelwert durchschnitt moyenne somme totale promedio итого 合计 合計 平均"
)
STATISTIC = (
    "standard min max minimum maximum range count n sd std cv b10 b50 l10 l50 eta beta shape scale slope weibull spec "
    "specification target requirement required limit goal rated nominal characteristic percentile media l10h r2"
)

# Dates

DATE = "date dates dated dt *datum fecha timestamp дата 日期 日付 年月日"
YEAR = "year yr *jahr année año ano install*"
# Over numbers, the first of these name a spreadsheet's dates, the second only recent ones, and the third Unix times.
DATED_STEPS = "installed commissioned removed replaced in_service out_of_service on"
DATED_EVENTS = "started stopped ended failed returned shipped sold on"
STAMPED = "time at ts unix epoch"
BEGINNING = "start* begin* from anfang* von début inicio início inizio начал* 开始 開始"  # of anything
IN_SERVICE = (
    f"{BEGINNING} install* in_service into_service commission* fitted deploy* activat* regist* einbau* eingebaut "
    "inbetrieb* mise_en_service pose puesta instal* diagnos* enrol* random* surgery implant* transplant* admi* "
    "entrada alta montage ввод* установк* 安装 投运 启用 設置 稼働"
)
WATCHING = "watch* monitor* observation first_seen study"
WARRANTY_START = "warranty_start* garantiebeginn"
SOLD = "sale* sold ship* deliver* purchas* liefer* verkauf* kauf* vente livraison venta venda 出荷 出货 销售"
MADE = "manufactur* mfg built build produc* made herstell* produktion* fabrica* 製造 生产"
RETURNED = "return* claim*"
ANY_END = "event* fail*_or or_fail* out_of_service"  # whether by failure or not
REPAIRED = "repair* reparatur* status"
OUT_OF_SERVICE = (
    "out_of_service end ended remov* out off stop* replac* retir* decommission* scrap* exit until to pull* "
    "ausbau* ausgebaut ende enddatum bis fin dépose retrait retiro retirada baja fim fine salida saída "
    "снят* окончан* 拆除 结束 終了 撤去 交換"
)
LAST_SEEN = (
    "last_seen last_observ* last_contact last_follow* last_inspect* last_check* last_known last_ok last_good "
    "censor* suspen* as_of cut_off stichtag"
)
OTHER_SPAN = "last_repair* last_in_service outage down downtime repair_start* repair_end* contract lease"
CLERICAL = (
    "birth* born dob export* print* updat* modif* warranty expir* due planned next invoice* calibrat* data_entry "
    "scheduled predicted expected estimated projected forecast* target"
)
